"""Paired comparisons with measured differences."""
