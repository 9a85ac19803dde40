"""The public functions, which `tablegen` exports."""
