"""Runs an algorithm on a problem, and gives the result in the site's SKUs and bin codes."""
