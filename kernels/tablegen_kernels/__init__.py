"""Counting kernels: arrays in, arrays out."""
