"""A file a panel, with its layout and its callbacks."""
