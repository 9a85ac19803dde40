"""Exports of survey tools, with made-up answers, give the totals of the plain table."""

import io

import pandas as pd
import pytest

import tablegen as tg
from helpers import totals
from readers.panels import FRUIT, FRUIT_TOTALS, ORDERS, RANKS, as_csv, as_xlsx, rows_of, time

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
PLACES = (1, 2, 3, 4)
WORDS = ["First", "Second", "Third", "Fourth"]


def qualtrics(*more):
    headings = [
        ("StartDate", "Start Date"),
        ("Status", "Response Type"),
        ("Progress", "Progress"),
        ("Duration (in seconds)", "Duration (in seconds)"),
        ("Finished", "Finished"),
        ("ResponseId", "Response ID"),
        ("Q2", "Age?"),
        *((f"Q1_{k}", f"Order these - {name}") for k, name in zip("1237", FRUIT, strict=True)),
        *((f"Q1_DO_{k}", f"Order these - Display Order - {k}") for k in "1237"),
        ("Q3_1", "Rate - a"),
        ("Q3_2", "Rate - b"),
    ]
    rows = [
        [time(i), 0, done, 50 + i, int(done == 100), f"R_{i}", 20 + i, *row, *RANKS[i % 5], 4, 3]
        for i, (row, done) in enumerate([*((row, 100) for row in RANKS), *more])
    ]
    ids = [f'{{"ImportId":"QID{i}"}}' for i in range(len(headings))]
    return [*map(list, zip(*headings, strict=True)), ids, *rows]


def surveymonkey(*recorded):
    upper = [*recorded, "Age", "Order these", "", "", "", "Why?"]
    lower = ["", "", "", "Response", *FRUIT, "Open-Ended Response"]
    answer = [[118000 + i, 42, time(i), 30 + i, *row, "nice,\nyes"] for i, row in enumerate(RANKS)]
    return [upper, lower, *answer]


def limesurvey(recorded, place):
    header = [*recorded.split(","), *map(place.format, PLACES)]
    return rows_of(header, lambda i, order: [i + 1, time(i), 1, "en", 99 + 7 * i, *order], ORDERS)


def microsoft(recorded, questions, answers):
    header = [*recorded.split(","), "Age", "Year", *questions]
    return rows_of(
        header, lambda i, _: [i + 1, time(i), time(i), "anonymous", 20 + i, 3, *answers(i)], RANKS
    )


def google(stamp, questions, answers):
    header = [stamp, "Age", "Year", *questions]
    return rows_of(header, lambda i, _: [time(i // 2), 20 + i, 2020, *answers(i)], RANKS)


MICROSOFT, GRID = "ID,Start time,Completion time,Email", [f"Order [{name}]" for name in FRUIT]
EXPORTS = {
    "Qualtrics": qualtrics(),
    "Qualtrics without import ids": qualtrics()[:2] + qualtrics()[3:],
    "Qualtrics cut to one question": [row[7:11] for row in qualtrics()[:2] + qualtrics()[3:]],
    "SurveyMonkey": surveymonkey("Respondent ID", "Collector ID", "Start Date"),
    "SurveyMonkey with other names": surveymonkey("respondent_id", "collector_id", "date_created"),
    "LimeSurvey codes": limesurvey("id,submitdate,lastpage,startlanguage,seed", "Q1[{}]"),
    "LimeSurvey texts": limesurvey(
        "Response ID,Date submitted,Last page,Start language,Seed", "Order these [Rank {}]"
    ),
    "LimeSurvey codes and texts": limesurvey(
        "id. Response ID,submitdate. Date submitted,lastpage. Last page,"
        "startlanguage. Start language,seed. Seed",
        "Q1[{0}]. Order these [Rank {0}]",
    ),
    "LimeSurvey in German": limesurvey(
        "Antwort ID,Datum Abgeschickt,Letzte Seite,Start-Sprache,Zufallsstartwert", "Obst [Rang {}]"
    ),
    "Microsoft beside ticked boxes": microsoft(
        MICROSOFT,
        ["Pick some", "Order these"],
        lambda i: [";".join(FRUIT[: 1 + i % 3]) + ";", ";".join(ORDERS[i]) + ";"],
    ),
    "Microsoft in German": microsoft(
        "ID,Startzeit,Fertigstellungszeit,E-Mail", ["Obst"], lambda i: [";".join(ORDERS[i]) + ";"]
    ),
    "Microsoft Likert": microsoft(MICROSOFT, FRUIT, lambda i: [f"Choice {r}" for r in RANKS[i]]),
    "Google numbers": google("Timestamp", GRID, RANKS.__getitem__),
    "Google words": google("Timestamp", GRID, lambda i: [WORDS[r - 1] for r in RANKS[i]]),
    "Google glosses": google(
        "Timestamp", GRID, lambda i: [["1 (best)", 2, 3, "4 (worst)"][r - 1] for r in RANKS[i]]
    ),
    "Google in Portuguese": google(
        "Carimbo de data/hora", GRID, lambda i: [f"{r}º" for r in RANKS[i]]
    ),
    "Google places": google(
        "Timestamp", [f"Order [{w} choice]" for w in WORDS], ORDERS.__getitem__
    ),
    "Google questions": google(
        "Timestamp", [f"What is your {w.lower()} choice?" for w in WORDS], ORDERS.__getitem__
    ),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_as_csv_xlsx_and_frame(saved, name):
    rows = EXPORTS[name]
    assert totals(saved(as_csv(rows))) == FRUIT_TOTALS
    assert totals(saved(as_csv(rows, ";"))) == FRUIT_TOTALS
    assert totals(saved(as_xlsx(rows), "export.xlsx")) == FRUIT_TOTALS
    assert totals(pd.read_csv(io.StringIO(as_csv(rows)))) == FRUIT_TOTALS


def test_unfinished_answers_are_counted(saved):
    file = saved(as_csv(qualtrics(([""] * 4, 20), ([1, "", "", ""], 50))))
    reading = " ".join(tg.rankings_test(file, method="asymptotic").reading)
    assert "1 unfinished answer with part of a ranking left out" in reading
    assert "1 judge with no values left out" in reading
    assert totals(file) == FRUIT_TOTALS
    assert totals(file, missing="last") == FRUIT_TOTALS | {"Plum": 21}


def test_a_preview_is_left_out_and_counted(saved):
    rows = qualtrics(([4, 3, 2, 1], 100))
    rows[-1][1] = "Survey Preview"
    assert totals(file := saved(as_csv(rows))) == FRUIT_TOTALS
    assert "1 answer marked as a preview" in str(tg.rankings_test(file, method="asymptotic"))


def test_a_question_or_its_columns_by_name(saved):
    file = saved(as_csv(qualtrics()))
    assert totals(file, question="Rate") == {"a": 12, "b": 6}
    assert totals(file, question="Q1") == FRUIT_TOTALS
    assert totals(file, objects=["Q1_1", "Q1_2", "Lime", "Q1_7"]) == FRUIT_TOTALS
    with pytest.raises(tg.InputError, match=r"(?s)'Smell' is not one question.*question=1"):
        totals(file, question="Smell")


@pytest.mark.parametrize("separator", [";", " > ", ", ", "|"])
def test_a_ranking_in_one_cell(saved, separator):
    rows = rows_of(["who", "order"], lambda i, order: [f"j{i}", separator.join(order)], ORDERS)
    assert totals(saved(as_csv(rows))) == FRUIT_TOTALS


def test_unknown_words_for_places_are_not_offered_as_objects(saved):
    words = ["Most liked", "2nd", "3rd", "Least liked"]
    rows = google("Timestamp", GRID, lambda i: [words[r - 1] for r in RANKS[i]])
    with pytest.raises(tg.InputError, match="liked' is not a number") as refusal:
        totals(saved(as_csv(rows)))
    assert "choices" not in str(refusal.value)


def test_a_survey_without_rankings_is_not_tested_silently(saved):
    rows = microsoft(MICROSOFT, ["Order"], lambda i: [" then ".join(ORDERS[i])])
    with pytest.raises(tg.InputError, match="no ranking among Age"):
        totals(saved(as_csv(rows)))


def test_a_column_added_under_the_upper_header_row(saved):
    upper, *rows = surveymonkey("Respondent ID", "Collector ID", "Start Date")
    assert totals(saved(as_csv([upper, *([*row, "seen"] for row in rows)]))) == FRUIT_TOTALS
