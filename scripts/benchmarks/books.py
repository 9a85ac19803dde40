"""Printing a whole grid from the shipped tables, and writing the page."""

import os
import tempfile

from .timing import median_times, python

_GRID = "show S --p 3..20 --n 2..100 --alpha 0.05 --across p"


def books(slow: bool) -> None:
    commands = ("lookup S --p 4 --n 8", _GRID, "show stephens-4 --format latex")
    one, *tables = median_times(5, *(python("-m", "tablegen", *line.split()) for line in commands))
    for line, seconds in zip(commands[1:], tables, strict=True):
        print(f"{line}: {seconds:.2f} s, {seconds / one:.1f} times one lookup")
    with tempfile.TemporaryDirectory() as folder:
        page = f"{folder}/tables.html"
        [seconds] = median_times(1, python("-m", "tablegen", "book", "--out", page))
        print(f"book: {seconds:.1f} s, {os.path.getsize(page) / 1e6:.1f} MB")


PARTS = (books,)
