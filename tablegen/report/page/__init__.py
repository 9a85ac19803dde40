"""One HTML file that holds the stored critical values and the means to browse them."""

import base64
import gzip
import json
from importlib import resources
from string import Template
from typing import Any

_SCRIPTS = (
    "numbers.js",
    "catalogue.js",
    "wording.js",
    "own-value.js",
    "address.js",
    "exports.js",
    "page.js",
)


def _source(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def assemble(catalogue: dict[str, Any], version: str) -> str:
    # As base64, nothing that a table holds can be taken for markup.
    text = json.dumps(catalogue, separators=(",", ":"))
    packed = base64.encodebytes(gzip.compress(text.encode(), 6, mtime=0)).decode()
    return Template(_source("page.html")).substitute(
        style=_source("page.css"),
        script="\n".join(map(_source, _SCRIPTS)),
        data=packed,
        version=version,
    )
