"""Judges who rank objects, all of them or some."""
