"""The samples that the page offers, and their precomputed results."""
