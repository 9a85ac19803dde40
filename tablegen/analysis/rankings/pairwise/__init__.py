"""Which objects differ, by tests of one pair at a time or by the range of the totals."""
