"""Statistics for incomplete blocks: Durbin's, triples and Mehra's pairs."""
