"""Inputs and results as JSON data, for scenario files and the browser."""
