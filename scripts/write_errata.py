"""Write docs/errata.md from the output of `tablegen compare`."""

from pathlib import Path

from tablegen.published.comparison import compare_tables, comparison_document
from tablegen.report.render import render

PAGE = Path(__file__).parent.parent / "docs" / "errata.md"
INTRODUCTION = """\
# Errata in the published tables

This is the output of `tablegen compare`, written by `scripts/write_errata.py`. The printed values
were read from scans, so a difference may be the author's, the typist's or the scan's.

- A figure agrees if it is within half a unit of its last digit. Two cells of Stephens' Table I
  (p=5, k=2, n=3) are exact halves, 0.1375 and 0.0925, which he rounded down.
- Stephens gave Table II's errors to within about 1, and Table IV's levels to within 0.00011;
  those are the margins used. The levels are compared only where R agrees.
- Table IV's nine blanks at p=10, n=3 have a level of exactly 1/100, and so a critical value.
- Pendergrass iterated by hand, so most of his figures differ a little. In his Table 4 each T is
  matched to the nearest attainable value.

"""

if __name__ == "__main__":
    PAGE.write_text(
        INTRODUCTION + render(comparison_document(compare_tables([]), None), "markdown")
    )
