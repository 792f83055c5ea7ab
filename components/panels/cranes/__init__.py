"""The Cranes tab."""
