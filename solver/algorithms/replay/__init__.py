"""The kernel of the replay: which bin each arriving load gets."""
