"""Null distributions, a module per family. Kernels and SciPy load only when computing."""
