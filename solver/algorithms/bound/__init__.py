"""A proven lower bound on the score. docs/bound.md has the argument."""
