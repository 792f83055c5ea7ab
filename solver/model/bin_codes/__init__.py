"""A site's bin codes: patterns, labels, and the notation for ranges of bins."""
