"""Page's and Jonckheere's tests of a trend."""
