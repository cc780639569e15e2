"""Numba machinery, kept apart so that kernels read as plain loops."""
