"""Statistics of column totals, and the marginals, by counting."""
