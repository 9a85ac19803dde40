"""Two small data sets, and ways to save them."""

import csv
import io

import openpyxl

FRUIT = ["Plum", "Fig", "Lime", "Pear"]
RANKS = [[1, 2, 3, 4], [2, 1, 4, 3], [1, 3, 2, 4], [3, 1, 2, 4], [1, 2, 4, 3], [2, 4, 1, 3]]
ORDERS = [[FRUIT[ranks.index(place)] for place in (1, 2, 3, 4)] for ranks in RANKS]
FRUIT_TOTALS = {"Plum": 20, "Fig": 17, "Lime": 14, "Pear": 9}  # of 5 - rank, by hand
TOP_TWO_TOTALS = {"Plum": 8, "Fig": 6, "Lime": 4, "Pear": 0}  # 2 for a first and 1 for a second

MODELS = ["forest", "boost", "knn"]
SCORES = [
    [91.2, 90.1, 88.4],
    [75.0, 77.3, 70.2],
    [83.5, 80.9, 81.7],
    [66.1, 64.0, 60.3],
    [97.4, 96.2, 96.9],
    [58.8, 59.9, 55.0],
]
MODEL_TOTALS = {"forest": 16, "boost": 12, "knn": 8}  # 3 for the highest, by hand


def rows_of(header, row, data):
    """`row` makes a row of each item's number and the item."""
    return [header, *(row(i, item) for i, item in enumerate(data))]


def time(i):
    return f"2026-03-{i + 1:02} 10:10:00"


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def as_xlsx(rows, change=lambda sheet: None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    change(book.active)
    book.save(content)
    return content.getvalue()
