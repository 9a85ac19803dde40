"""A sheet in each of the formats that people read."""
