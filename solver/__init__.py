"""Storage location assignment for a high-bay rack."""
