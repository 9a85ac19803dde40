"""Run tasks on Dask workers. Results stream back to the client, so no disk is shared."""

import pickle
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Any, NamedTuple

from ..core.errors import InputError, TablegenError, TooLargeError, import_extra
from ..core.limits import memory_budget
from .plan import Task
from .worker import News, run_task

_POLL_SECONDS = 0.2
_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 60
_USABLE_SHARE = 0.7  # A worker pauses at 80% of its limit.


class Machine(NamedTuple):
    threads: int
    memory: float


@contextmanager
def connect(address: str) -> Iterator[Any]:
    distributed = import_extra("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        yield client


def _this_worker(dask_worker: Any) -> tuple[int, float]:
    limit = dask_worker.memory_manager.memory_limit
    return dask_worker.state.nthreads, _USABLE_SHARE * limit if limit else memory_budget()


def machines(client: Any) -> dict[str, Machine]:
    try:
        client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
    except TimeoutError as error:
        raise TablegenError("the Dask scheduler has no workers") from error
    answers = client.run(_this_worker, on_error="ignore")
    return {address: Machine(*answer) for address, answer in answers.items()}


def _run_on_worker(
    number: int, task: Task, alphas: Sequence[Fraction], memory: float, inbox: Any, stop: Any
) -> None:
    def send(news: News) -> None:
        inbox.put(pickle.dumps(news))

    run_task(number, task, alphas, memory, send, stop.is_set)


def run_on_cluster(
    client: Any, tasks: Sequence[Task], alphas: Sequence[Fraction]
) -> Generator[News | None, None, None]:
    """As `run_locally`. A task is tied to a worker with room for it, and moves if that dies."""
    distributed = import_extra("distributed", "cluster")
    inbox, stop = distributed.Queue(client=client), distributed.Event(client=client)
    waiting = list(range(len(tasks)))
    running: dict[int, tuple[str, Any]] = {}
    deaths = [0] * len(tasks)
    workers = machines(client)
    try:
        while waiting or running:
            alive = set(client.nthreads())
            if alive != set(workers):
                workers = machines(client)
            for number, (address, future) in list(running.items()):
                if future.status == "finished":
                    del running[number]
                elif address not in workers or _was_killed(future, distributed):
                    future.cancel()
                    del running[number]
                    deaths[number] += 1
                    if deaths[number] == 3:
                        raise TooLargeError(
                            f"three workers died while running {tasks[number].name}"
                        )
                    waiting.insert(0, number)
            for address, machine in workers.items():
                beside = [tasks[n] for n, (place, _) in running.items() if place == address]
                while (number := _next_for(machine, beside, tasks, waiting)) is not None:  # type: ignore[assignment]
                    task = tasks[number]._replace(
                        threads=min(tasks[number].threads, machine.threads)
                    )
                    arguments = (number, task, alphas, machine.memory, inbox, stop)
                    future = client.submit(
                        _run_on_worker, *arguments, workers=[address], pure=False
                    )
                    running[number] = address, future
                    beside.append(task._replace(threads=tasks[number].threads))
                    waiting.remove(number)
            if waiting and not running:
                raise TooLargeError(f"no worker left has the memory for {tasks[waiting[0]].name}")
            yield from _received(inbox)
        while inbox.qsize():
            yield from _received(inbox)
    finally:
        with suppress(Exception):  # The scheduler may be gone, and that error is the one to see.
            stop.set()
            client.cancel([future for _, future in running.values()])
            inbox.close()


def _was_killed(future: Any, distributed: Any) -> bool:
    """Any other failure is raised."""
    if future.status not in ("error", "cancelled"):
        return False
    try:
        future.result()
    except distributed.KilledWorker:
        return True
    return False


def _next_for(
    machine: Machine, beside: Sequence[Task], tasks: Sequence[Task], waiting: Sequence[int]
) -> int | None:
    threads = machine.threads - sum(task.threads for task in beside)
    memory = machine.memory - sum(task.cost.memory for task in beside)
    for number in waiting if threads > 0 else ():
        task = tasks[number]
        if min(task.threads, machine.threads) <= threads and task.cost.memory <= memory:
            return number
    return None


def _received(inbox: Any) -> Iterator[News | None]:
    try:
        messages = [inbox.get(timeout=_POLL_SECONDS), *inbox.get(batch=True)]
    except TimeoutError:
        yield None
    else:
        yield from map(pickle.loads, messages)
