"""Groups that are ranked within strata."""
