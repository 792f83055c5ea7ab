"""Serves the page and runs its background jobs, on this machine or through a broker."""
