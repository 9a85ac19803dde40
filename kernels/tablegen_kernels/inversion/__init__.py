"""The tail of a sum of whole numbers, by tilted Fourier inversion, with a proven error."""
