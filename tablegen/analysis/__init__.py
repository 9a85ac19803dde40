"""Tests on data, and the theory beside them: arrays in, outcomes out."""
