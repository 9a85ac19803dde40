"""Reach a Dask cluster, learn what its workers can give, and name what is wrong with it."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, NamedTuple

from ..core.errors import InputError, TablegenError, import_extra
from ..core.limits import allowed_memory, memory_budget

RESUMES = "the same command then resumes, and keeps what is finished"

_LOGS = ("distributed", "distributed.client")
_CONNECT_SECONDS = 10
_SILENT_SECONDS, _WORKER_WAIT_SECONDS = 1, 60
_USABLE_SHARE = 0.7  # A worker pauses at 80% of its limit.


class Machine(NamedTuple):
    threads: int
    memory: float


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client whose faults are told as errors, and not also in Dask's log."""
    distributed = import_extra("distributed", "cluster")
    levels = {log: log.level for log in map(logging.getLogger, _LOGS)}
    for log in levels:
        log.setLevel(logging.CRITICAL + 1)
    try:
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
        try:
            yield client
        finally:
            with suppress(Exception):  # The scheduler may be gone.
                client.close()
    finally:
        for log, level in levels.items():
            log.setLevel(level)


def _answers(client: Any) -> bool:
    with suppress(Exception):
        if client.status == "running":
            client.sync(client.scheduler.identity, callback_timeout=_CONNECT_SECONDS)
            return True
    return False


@contextmanager
def watching(client: Any) -> Iterator[None]:
    """A lost scheduler raises many kinds of error, so after any the scheduler is asked."""
    address = getattr(client.scheduler, "address", None)
    try:
        yield
    except TablegenError:
        raise
    except Exception as error:
        if _answers(client):
            raise
        place = f" at {address}" if address else ""
        raise TablegenError(f"lost the Dask scheduler{place}; start it again: {RESUMES}") from error


def _version_probe() -> Callable[[], str]:
    # A nested function travels by value, and so runs where tablegen is missing.
    def installed() -> str:
        try:
            return f"tablegen {import_module('tablegen').__version__}"
        except ImportError:
            return "no tablegen"

    return installed


def _check_version(name: str, installed: str) -> None:
    if installed != (here := _version_probe()()):
        raise TablegenError(f"{name} has {installed}; install {here} there and restart: {RESUMES}")


def _wait_for_a_worker(client: Any) -> None:
    with suppress(TimeoutError):
        client.wait_for_workers(1, timeout=_SILENT_SECONDS)
        return
    address = client.scheduler.address
    warnings.warn(
        f"the Dask scheduler has no workers; waiting {_WORKER_WAIT_SECONDS} s for one", stacklevel=1
    )
    try:
        client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
    except TimeoutError as error:
        raise TablegenError(
            f"no worker came; start one with 'dask worker {address}': {RESUMES}"
        ) from error


def _this_worker(dask_worker: Any) -> tuple[int, float]:
    limit = dask_worker.memory_manager.memory_limit
    memory = min(_USABLE_SHARE * limit, allowed_memory()) if limit else memory_budget()
    return dask_worker.state.nthreads, memory


def machines(client: Any) -> dict[str, Machine]:
    """The workers, by address. The scheduler unpacks each task, and so needs tablegen too."""
    with watching(client):
        _check_version("the Dask scheduler", client.run_on_scheduler(_version_probe()))
        for _ in range(3):  # A worker may die while it is asked.
            _wait_for_a_worker(client)
            versions = client.run(_version_probe(), on_error="ignore")
            for address, installed in versions.items():
                _check_version(f"the worker at {address}", installed)
            answers = client.run(_this_worker, on_error="return")
            found = {
                address: Machine(*answer)
                for address, answer in answers.items()
                if address in versions and not isinstance(answer, BaseException)
            }
            if found:
                return found
        cause = next((f" ({a!r})" for a in answers.values() if isinstance(a, BaseException)), "")
        raise TablegenError(f"no Dask worker can run tablegen{cause}; mend one: {RESUMES}")
