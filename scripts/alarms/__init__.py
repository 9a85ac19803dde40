"""Simulations of false alarms."""
