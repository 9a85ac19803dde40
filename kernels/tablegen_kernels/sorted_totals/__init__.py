"""The dense enumeration of sorted column totals.

`sizing` and `partitions` need NumPy alone, so work can be planned without loading Numba.
"""
