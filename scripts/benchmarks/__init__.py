"""Each module's PARTS are functions that take `slow` and print what they measure."""
