"""A module a layout: from profiled columns to the data of one design."""
