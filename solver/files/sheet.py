"""The former home of these names."""

from solver.files.to_grids.values import as_text

__all__ = ["as_text"]
