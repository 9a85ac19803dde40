"""Equal mean ranks, where judges need not rank at random."""
