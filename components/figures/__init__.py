"""Plotly figures as plain dictionaries: pure functions, shared by the page and the report."""
