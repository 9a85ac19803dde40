import json
from pathlib import Path
from typing import NamedTuple

import pytest

from tablegen.cli import main
from tablegen_kernels.stand_ins import without_stand_ins

ROOT = Path(__file__).parent.parent
# Mostly calls of libraries, and little counting. Files elsewhere carry the mark themselves.
QUICK_FOLDERS = {ROOT / "tests/core", ROOT / "tests/readers"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if QUICK_FOLDERS.intersection(item.path.parents) and "fuzz" not in item.nodeid:
            item.add_marker("quick")


@pytest.fixture(scope="session", autouse=True)
def _dense_kernels():
    """Which kernel is tested must not depend on what earlier runs have compiled."""
    with without_stand_ins():
        yield


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def shared_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data sets are not beside the project")
    return folder


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder. Text is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def run(*parts):
        words = [w for part in parts for w in (part.split() if type(part) is str else [str(part)])]
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def saved(tmp_path):
    def save(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
