"""Results as sentences and tables, shared by the page and the report."""
