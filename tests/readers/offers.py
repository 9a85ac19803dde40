"""Run the commands that a question prints, as a user would."""

import re
import shlex


class Word(str):
    """An argument that the `cli` fixture does not split."""


def totals_in(ran):
    return {row["object"]: row["total"] for row in ran.json["tables"]["objects"]}


def commands_in(ran):
    lines = re.findall(r"^  tablegen (.*)$", ran.err, re.MULTILINE)
    return [list(map(Word, shlex.split(line))) for line in lines]


def readings(cli, command, file):
    """The result; or else that of each printed command, all of which must run."""
    quick = "" if "--method" in command or "mean-ranks" in command else "--method asymptotic"
    return readings_of(cli, command, cli("test", command, file, quick, "--format json"))


def readings_of(cli, command, ran):
    if ran.status == 0:
        return [ran]
    more = "--format json", "--method asymptotic" * ("mean-ranks" not in command)
    followed = [cli(*words, *more) for words in commands_in(ran)]
    assert [each.err for each in followed if each.status] == []
    return followed


def follow(cli, command, file, flags):
    """Run the first printed command that has these flags."""
    asked = cli("test", command, file)
    assert (asked.status, asked.out) == (2, "")
    offered = [words for words in commands_in(asked) if flags in " ".join(words)]
    assert offered, asked.err
    return cli(*offered[0], "--format json")
