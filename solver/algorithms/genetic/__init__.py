"""The paper's two genetic algorithms."""
