"""The searches, their compiled kernels and the lower bound."""
