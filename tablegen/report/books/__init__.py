"""Tables laid out as a book would."""
