"""From a grid of cells to columns under their headings. Knows no design."""
