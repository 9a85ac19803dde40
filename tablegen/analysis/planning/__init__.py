"""Power, sample size and efficiencies."""
