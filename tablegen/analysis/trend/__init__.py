"""Page's test of a trend."""
