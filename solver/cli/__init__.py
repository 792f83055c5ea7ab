"""The commands that work without a browser: solve, inspect and study."""
