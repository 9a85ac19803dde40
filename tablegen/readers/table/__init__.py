"""From a grid of cells to a header and profiled columns. Knows no design."""
