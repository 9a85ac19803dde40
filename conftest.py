"""For the tests and the docstrings' examples alike."""

import pytest


@pytest.fixture(autouse=True)
def _own_folder_and_settings(tmp_path_factory, monkeypatch):
    """Nothing may depend on the working folder, or on what an earlier run left there."""
    monkeypatch.chdir(tmp_path_factory.mktemp("cwd"))
    monkeypatch.delenv("TABLEGEN_MEMORY", raising=False)
