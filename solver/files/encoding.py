"""The former home of these names."""

from solver.files.to_grids.encoding import ENCODINGS

__all__ = ["ENCODINGS"]
