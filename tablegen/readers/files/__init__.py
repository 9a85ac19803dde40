"""From bytes, workbooks and frames to a grid of cells. Knows no design."""
