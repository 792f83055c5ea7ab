"""What the browser holds, and how callbacks read, validate and change it."""
