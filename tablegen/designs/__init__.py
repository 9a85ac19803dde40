"""A module for each test on data: its options, its core and its public function."""
