"""Results as sentences, shared by the page and the command line."""
