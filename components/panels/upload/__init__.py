"""Uploading a site's files, on the Warehouse tab."""
