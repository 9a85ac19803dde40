"""Statistics for independent groups in an expected order."""
