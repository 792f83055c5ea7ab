"""The background jobs behind Run and the studies."""
