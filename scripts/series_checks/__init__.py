"""The series' stated errors, held against counts and simulations."""
