"""Page's statistic, for conditions in an expected order."""
