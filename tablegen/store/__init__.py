"""Tables on disk: their format, looking values up, sweeping grids and verifying."""
