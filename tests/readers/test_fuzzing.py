"""Mutated input gives a result or a clear error. TABLEGEN_FUZZ_ROUNDS makes the run longer."""

import argparse
import io
import json
import os
import random
import re
import zipfile
from pathlib import Path

import pytest

import tablegen as tg
from tablegen.cli import flags

ROUNDS = int(os.environ.get("TABLEGEN_FUZZ_ROUNDS", "150"))
PIECES = [
    *(bytes([byte]) for byte in b",;\t \n\r\"'{}:#.-=>0123abAB\0\xe9\xff"),
    *b"NA nan inf 1e308 1e-320 99999999999999999999 .. 1,5 Mean count best worst id n sd".split(),
    *(text.encode() for text in ("\u0663", "\u00b2", "\ufeff", "\u2028", "\u00a0", "sep=;\n")),
    *"[ ] ( ) ± 1st first -99 _run1 Timestamp Q1_1 10:10 | & \\ $ %".encode().split(),
]
QUICK, AVERAGE = {"method": "asymptotic"}, {"average": True}
CASES = Path(__file__).parent / "cases"
EXPORTS = [
    "qualtrics",
    "surveymonkey",
    "limesurvey",
    "microsoft_forms",
    "google_forms",
    "mean_and_sd",
]
SAMPLES = [
    (
        "rankings",
        b"# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n2: 3,{1,2}\n1: 2\n",
        QUICK | {"missing": "last"},
    ),
    ("rankings", b"3\n1,a\n2,b\n3,c\n3,3,2\n2,3,{1,2}\n1,2,1\n", QUICK | {"missing": "absent"}),
    ("rankings", b"Title\nid,a,b,c\n1,1,2,3\n2,2,1,3\n3,3,1,2\nMean,2,1.3,2.7\n", QUICK),
    ("rankings", b"2;0;1\n0;1;2\n1;2;0\n", QUICK | {"missing": "last"}),
    ("rankings", b"judge,item,rank\n1,a,1\n1,b,2\n2,b,1\n2,a,2\n", QUICK | {"missing": "absent"}),
    ("rankings", b"1st,2nd,count\na,b,2\nc,a,1\nb,,3\n", QUICK | {"missing": "last"}),
    ("rankings", b"id,a,b,count\nx,1,2,2\ny,2,1,1\nMax,2,2,2\n", QUICK),
    ("rankings", b"x,i,j\na,1,2\nb,2,1\nc,3,3\n", QUICK | {"layout": "transposed"}),
    *(("rankings", (CASES / f"{name}.csv").read_bytes(), QUICK) for name in EXPORTS),
    ("rankings", b"id,a_run1,a_run2,b_run1,b_run2\nx,1,2,3,4\ny,4,3,2,2\n", QUICK | AVERAGE),
    ("rankings", b"task,model,seed,mse\nx,a,1,2\nx,a,2,3\nx,b,1,4\nx,b,2,1\n", QUICK | AVERAGE),
    *(("rankings", (CASES / f"results.{end}").read_bytes(), QUICK) for end in ("md", "tex")),
    ("rankings", b"x,a,b,c\nsum,7,12,17\n", QUICK | {"layout": "sums"}),
    ("ordered", b"day,y\n5 mg,1\n5 mg,2\n2 mg,3\n2 mg,5\n", {"na": -99}),
    ("mean_ranks", b"a,b,c\n1,2,3\n2,1,3\n3,1,2\n", {"missing": "last", "subset": ["a", "b"]}),
    ("mean_ranks", b"object,mean,a,b\na,1.25,0.2,-0.2\nb,1.75,-0.2,0.2\n", {"n": 9}),
    ("ordered", b"dose,y\n0,1\n0,2\n2,3\n2,5\n", {}),
    ("ordered", b"a,b,c\n1,2,3\n2,4,\n", QUICK | {"ranks": True}),
    ("ordered", b"dose,n,mean,sd\n0,4,1,1\n1,4,2,1\n", {}),
    ("groups", b"arm,grade,n\na,0,2\na,1,1\nb,0,1\nb,1,3\n", QUICK | {"count": "n"}),
    ("groups", b"arm,0,1,2\na,2,1,0\nb,1,1,3\n", QUICK | {"layout": "count-rows"}),
    ("groups", b"a,1,2,<1\nb,3,4,2\n", QUICK | {"layout": "transposed", "header": False}),
    ("groups", b"g,y\na,lo\na,hi\nb,hi\nb,hi\n", QUICK | {"levels": ["lo", "hi"]}),
    ("signed_rank", b"id,t,y\nx,a,1\nx,b,2\ny,a,4\ny,b,1\nz,a,2\nz,b,7\n", QUICK),
    ("signed_rank", b"id,a,b\nx,1:10,1:20\ny,2:05,1:50\nz,1:00,1:30\n", QUICK),
    ("correlation", b"day,y\n2026-01-02,1\n2026-02-01,4\n2026-03-05,3\n", QUICK),
    ("triples", b"first,second,third,count,panel\na,b,c,2,x\nb,a,d,1,y\n", QUICK),
    ("triples", b"x,y,z,best,worst\nu,v,w,A,B\nv,w,t,C,A\n", QUICK),
    ("triples", b"id,item,rank\n1,a,1\n1,b,2\n1,c,3\n2,a,2\n2,b,1\n2,c,3\n", QUICK),
    ("triples", b"order,n\n123,2\n231,1\n", QUICK),
    ("pairs", b"first,second,value,block\na,b,1,1\nb,c,-2,1\na,c,3,2\n", QUICK),
    ("pairs", b"V1,V2,V3,obj2,obj1\n3,1,0,b,a\n1,0,2,c,b\n", QUICK),
]


def mutated(rng, sample):
    for _ in range(rng.randint(1, 4)):
        start = rng.randint(0, len(sample))
        end = start + rng.choice([0, 0, 1, 1, 2, 6, 40])
        copied = sample[rng.randint(0, len(sample)) :][: rng.randint(0, 20)]
        sample = sample[:start] + rng.choice([b"", copied, *rng.sample(PIECES, 3)]) + sample[end:]
    return sample


def is_accepted(kind, content, options):
    try:
        result = getattr(tg, f"{kind}_test")(io.BytesIO(content), **options)
        assert 0 <= json.loads(result.render("json"))["pvalue"] <= 1
        assert result.render()
    except tg.TablegenError:
        return False
    except Exception as error:
        error.add_note(f"input: {content!r}")
        raise
    return True


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("kind", "sample", "options"), SAMPLES, ids=range(len(SAMPLES)))
def test_readers(kind, sample, options):
    rng, rounds = random.Random(sample), ROUNDS // (1 + len(sample) // 150)
    assert 0 < sum(is_accepted(kind, mutated(rng, sample), options) for _ in range(rounds)) < rounds


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_workbooks():
    """Numbers are changed, since other damage seldom gets past the XML parser."""
    rng, accepted = random.Random(0), 0
    numbers = b"0 1 3 7 -1 16384 1048577 99999999999 1e999".split()

    def change(match):
        return rng.choice(numbers) if rng.random() < 0.01 else match[0]

    with zipfile.ZipFile(CASES / "merged.xlsx") as book:
        parts = {name: book.read(name) for name in book.namelist()}
    for _ in range(ROUNDS // 5):
        with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
            for name, xml in parts.items():
                book.writestr(name, re.sub(rb"\d+", change, xml) if "sheet1" in name else xml)
        accepted += is_accepted("groups", content.getvalue(), QUICK)
    assert 0 < accepted < ROUNDS // 5


def test_grid_ranges():
    rng, accepted = random.Random(0), 0
    for _ in range(10 * ROUNDS):
        try:
            numbers = flags.whole_numbers(mutated(rng, b"3..6,10,20..50:10").decode("latin-1"))
        except argparse.ArgumentTypeError:
            continue
        assert 0 < len(numbers) <= 200_000
        accepted += 1
    assert accepted > 0
