"""The Warehouse tab."""
