"""Compiles the kernels with numba and caches them on disk."""
