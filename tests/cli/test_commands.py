import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import COMMAND, by
from tablegen.cli.flags import whole_numbers


def test_the_main_job(cli):
    assert "tablegen verify tablegen-out" in cli("generate").out
    assert cli("generate --format json").json["computed"] == 0
    found = cli("lookup S --p 4 --k 2 --n 8 --alpha 0.05 --tables tablegen-out --format json").json
    assert (found["value"], round(found["level"], 6), found["method"]) == (56, 0.045066, "exact")
    assert (
        cli("lookup S --p 4 --k 2 --n 8 --value 48 --format json").json["pvalue_exact"]
        == "86273/995328"
    )
    assert cli("verify tablegen-out --format json").json["ok"]


def test_compare_finds_the_misprints_of_an_independent_count(cli):
    found = cli("compare --format json").json
    agree = {
        (row["table"], row["quantity"]): (row["agree"], row["cells"]) for row in found["summary"]
    }
    assert (agree["stephens-1", "P"], agree["stephens-4", "R"]) == ((410, 425), (1045, 1056))
    assert {agree["stephens-3", quantity] for quantity in ("c", "E_c", "E_0")} == {(108, 108)}
    cells = {
        (row["table"], row["quantity"], row["cell"]): row["exact"] for row in found["differences"]
    }
    assert cells["stephens-1", "P", "p=4 k=2 n=8 x=176.000"] == pytest.approx(2.79e-8, rel=1e-3)
    assert cells["stephens-4", "R", "p=7 k=3 n=6 alpha=0.025"] == 14
    assert cells["stephens-4", "R", "p=8 k=3 n=4 alpha=0.05"] == 10
    assert round(cells["pendergrass-2", "T", "rank sums 3,5,8,8"], 2) == 11.56


def test_show_lays_out_a_book_table(cli):
    lines = cli("show S --p 4 --k 2 --n 1,8 --alpha 0.05 --format markdown").out.splitlines()
    assert lines[2:6] == [
        r"| n | $\alpha = 0.05$ |",
        "| --: | --: |",
        "| 1 | - |",
        "| 8 | 56 (0.0451) |",
    ]
    assert (
        r"$176$ & $2.791{\times}10^{-8}$ \\"
        in cli("show S --p 4 --k 2 --n 8 --tail --format latex").out
    )
    rows = list(csv.DictReader(io.StringIO(cli("show r_max --p 9 --alpha 0.05 --format csv").out)))
    assert list(by(rows, "n")) == list("123456")  # every n that is stored


@pytest.mark.parametrize(
    "request_text",
    [
        "S --p 4 --n 8",
        "r_min --p 4 --n 8 --value 12",
        "S --p 3 --n 1",
        "T_k --k 3 --n 4",
        "r_max_bound --p 9 --n 9",
        "durbin --blocks a,b;b,c;a,c --n 5",
    ],
)
def test_lookup_plots(cli, request_text):
    assert cli(f"lookup {request_text} --plot null.png").status == 0
    assert Path("null.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "required"),
        ("lookup S --p 3 --k 4 --n 2", "k must be at most p"),
        ("lookup S --p 3 --n 0", "n must be at least 1"),
        ("lookup S --p 3 --n 2 --alpha 5", "between 0 and 1"),
        ("lookup S --p 3 --n 2 --value x", "finite number"),
        ("lookup S --p 3 --n 2 --scores 1,1,1", "all equal"),
        ("lookup X --p 3 --n 2", "unknown statistic"),
        ("lookup L --p 3 --k 2 --n 2", "does not take the parameter k"),
        ("lookup S --p 1000 --n 1000000000", "n up to 1,000,000"),
        ("lookup S --p 3 --n 101 --no-compute", "not stored"),
        ("lookup S --p 3 --n 3 --plot x.doc", "must end in"),
        ("generate S --p 3 --k 4 --n 2", "k must be at most p"),
        ("generate S --p 1000 --n 1000000000", "beyond exact counting"),
        ("generate S --p 3 --n 1..1000000000", "over 200,000 values"),
        ("generate S --p 6..3 --n 2", "is empty"),
        ("generate L", "no default grid"),
        ("generate --memory lots", "such as 500MB"),
        ("generate --scheduler nonsense://127.0.0.1:1", "cannot reach"),
        ("show T_k --k 3 --tail", "no list of values"),
        ("compare smith", "a table must be one of"),
        ("verify nowhere", "no tables in"),
        ("test rankings nowhere.csv", "cannot read nowhere.csv"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, command, cause):
    status, out, err = cli(command)
    assert (status, out, err.count("\n"), cause in err) == (2, "", 1, True), err
    assert os.listdir() == []


def test_ranges():
    assert whole_numbers("3..5, 9,10..30:10") == [3, 4, 5, 9, 10, 20, 30]


@pytest.mark.parametrize(
    ("module", "command", "extra"),
    [
        ("matplotlib", "lookup S --p 3 --n 3 --plot s.png", "plot"),
        ("distributed", "generate --scheduler 127.0.0.1:1", "cluster"),
    ],
)
def test_a_missing_extra_names_the_install_command(cli, monkeypatch, module, command, extra):
    monkeypatch.setitem(sys.modules, module, None)
    assert f'pip install ".[{extra}]"' in cli(command).err


@pytest.mark.parametrize(
    "request_text",
    [
        "S --p 4 --n 8",
        "T_k --k 3 --n 8",
        "r_max_bound --p 9 --n 9",
        "triples --p 4 --n 2 --value 3",
    ],
)
def test_a_stored_value_loads_neither_numba_nor_scipy(request_text):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "lookup", *request_text.split()]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "pyarrow.parquet" in imports
    assert not {line.split()[-1] for line in imports.splitlines()} & {"numba", "scipy", "pandas"}


def test_a_reader_that_stops_early_causes_no_error():
    command = [*COMMAND, "show", "S", "--p", "4", "--n", "30..40", "--tail"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_standard_input_and_a_terminal_that_is_not_utf_8():
    ran = subprocess.run(
        [*COMMAND, "test", "rankings", "-"],
        input="茶,b\n1,2\n1,2\n".encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (ran.returncode, ran.stderr, b"\\u8336" in ran.stdout) == (0, b"", True)


def test_one_table_still_says_how_the_file_was_read(cli, saved):
    file = saved("a,b,c\n1,2,3\n1,3,2\n2,1,3\n")
    ran = cli(f"test mean-ranks {file} --table objects")
    assert "Read: 3 judges" in ran.err
    assert "tablegen: Warning: these are large-sample" in ran.err
    assert "Read" not in ran.out


def test_a_value_that_no_outcome_has_is_pointed_out(cli):
    assert "not the chi-square" in cli("lookup S --p 5 --n 8 --value 9.6").err
    assert not cli("lookup S --p 5 --n 8 --value 192").err
