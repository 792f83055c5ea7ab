"""The page: one file a panel, with its layout and its callbacks."""
