"""The exact solver for travel and gravity: a linear assignment problem."""
