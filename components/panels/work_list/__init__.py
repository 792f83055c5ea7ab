"""The Work list tab."""
