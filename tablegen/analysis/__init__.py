"""What the tests on data share: their data, options, ranks and verdicts."""
