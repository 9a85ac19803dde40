"""The statistics of totals at sizes that cannot be counted. docs/series.md has the method."""
