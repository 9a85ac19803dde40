"""Temporary files, syncing, and waiting for a lock."""

import errno
import os
import stat
import warnings

import pytest
from filelock import FileLock

import tablegen as tg
from tablegen.store import durability
from tablegen.store.durability import replacing

pytestmark = pytest.mark.quick


def test_the_file_is_synced_before_the_rename_and_its_folders_by_the_end(tmp_path, monkeypatch):
    path, synced = tmp_path / "new" / "table", []
    monkeypatch.setattr(os, "fsync", lambda fd: synced.append((os.fstat(fd).st_ino, path.exists())))
    with replacing(path) as file:
        file.write(b"whole")
    nodes = [each.stat().st_ino for each in (tmp_path, path, path.parent)]
    assert synced == list(zip(nodes, [False, False, True], strict=True))


def test_a_file_system_that_cannot_sync_folders_is_still_written(tmp_path, monkeypatch):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(os, "fsync", fsync)
    assert tg.generate("r_j", p=3, n=2, out=tmp_path / "t").computed == 1
    assert tg.verify(tmp_path / "t").ok


def test_two_writers_without_a_lock_do_not_mix_their_files(tmp_path):
    with replacing(tmp_path / "table") as first:
        first.write(b"first")
        with replacing(tmp_path / "table") as second:
            second.write(b"the second")
        assert (tmp_path / "table").read_bytes() == b"the second"
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"first"]


def test_what_a_killed_sweep_left_long_ago_is_removed(tmp_path):
    for name in (".old.partial", ".recent.partial"):
        (tmp_path / name).touch()
    os.utime(tmp_path / ".old.partial", (0, 0))
    with replacing(tmp_path / "table"):
        pass
    assert {path.name for path in tmp_path.iterdir()} == {".recent.partial", "table"}


@pytest.mark.filterwarnings("always::UserWarning")
def test_a_sweep_says_that_it_waits_for_a_lock_and_then_goes_on(tmp_path, monkeypatch):
    other, said = FileLock(tmp_path / durability.LOCK_NAME), []

    def hear_and_release(message, *_):
        said.append(str(message))
        other.release()

    monkeypatch.setattr(durability, "_SECONDS_OF_SILENT_WAITING", 0.01)
    monkeypatch.setattr(warnings, "showwarning", hear_and_release)
    other.acquire()
    tg.generate("r_j", p=3, n=2, out=tmp_path)
    assert said == [f"waiting for another sweep to release {other.lock_file}"]
    assert tg.verify(tmp_path).entries == 2


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOTSUP])
def test_a_disk_without_locks_is_written_to_with_a_warning(tmp_path, monkeypatch, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    with pytest.warns(UserWarning, match="cannot be locked"):
        tg.generate("r_j", p=3, n=2, out=tmp_path)
    assert tg.verify(tmp_path).entries == 2
