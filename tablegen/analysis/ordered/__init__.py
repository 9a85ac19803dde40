"""Independent groups in an expected order."""
