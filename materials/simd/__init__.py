"""Arithmetic on eight numbers at once, for kernels."""
