"""Counting kernels: arrays in, arrays out.

`sizing` and `partitions` need NumPy alone, so work can be planned without loading Numba.
"""
