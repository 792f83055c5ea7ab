"""The former home of these names."""

from solver.files.sources import Source, check_file_size, read_bytes

__all__ = ["Source", "check_file_size", "read_bytes"]
