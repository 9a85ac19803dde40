"""Treatments ranked three at a time."""
