"""Types and rules that every other layer uses. Nothing here imports NumPy."""
