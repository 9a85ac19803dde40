"""Do what a message says, as a user would."""

import re
import shlex


class Word(str):
    """An argument that the `cli` fixture does not split."""


def totals_in(ran):
    return {row["object"]: row["total"] for row in ran.json["tables"]["objects"]}


def follow(cli, command, file, named, pick=0):
    """Run with the flags of the message that has `named`. That must leave nothing in doubt."""
    [message] = [line for line in cli("test", command, file).err.splitlines() if named in line]
    message = message.replace(" with --missing last or --missing absent", " --missing last")
    if "`tablegen test trend`" in message:
        command, flags = "trend", message.partition("` with ")[2]
    else:
        offers = re.findall(r"(?:give|, or|;) (--.*?)(?= if | for |, or |$)", message)
        flags = offers[pick]
    ran = cli("test", command, file, *map(Word, shlex.split(flags.rstrip("."))), "--format json")
    assert ran.err == ""
    return ran
