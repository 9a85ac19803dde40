"""Run tasks on Dask workers. Results stream back to the client, so no disk is shared."""

import pickle
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ..core.errors import TooLargeError, import_extra
from .connection import RESUMES, machines, watching
from .plan import Task
from .worker import News, run_task

_POLL_SECONDS = 0.1


def _run_on_worker(
    number: int, task: Task, alphas: Sequence[Fraction], memory: float, inbox: Any, stop: Any
) -> None:
    def send(news: News) -> None:
        inbox.put(pickle.dumps(news))

    run_task(number, task, alphas, memory, send, stop.is_set)


class _Dispatcher:
    """Ties each task to a worker with room for it, and moves it if that worker dies.

    Dask's own resources would assign every task at the start, and leave some workers idle.
    """

    def __init__(self, client: Any, tasks: Sequence[Task], alphas: Sequence[Fraction]) -> None:
        self._dask = import_extra("distributed", "cluster")
        self._client, self._tasks, self._alphas = client, tasks, alphas
        self._workers = machines(client)
        self._deaths = [0] * len(tasks)
        self._stop = self._dask.Event(client=client)
        self.inbox = self._dask.Queue(client=client)
        self.waiting = list(range(len(tasks)))
        self.running: dict[int, tuple[str, Any]] = {}  # the worker's address, and the future

    def clear_ended(self) -> None:
        if set(self._client.nthreads()) != set(self._workers):
            self._workers = machines(self._client)
        for number, (address, future) in list(self.running.items()):
            if future.status == "finished":
                del self.running[number]
            elif address not in self._workers or self._was_killed(future):
                future.cancel()
                del self.running[number]
                self._deaths[number] += 1
                if self._deaths[number] == 3:
                    name = self._tasks[number].name
                    raise TooLargeError(f"three workers died while running {name}; {RESUMES}")
                self.waiting.insert(0, number)

    def start_what_fits(self) -> None:
        for address, machine in self._workers.items():
            while (number := self._next_for(address)) is not None:
                task = self._tasks[number]
                task = task._replace(threads=min(task.threads, machine.threads))
                arguments = (number, task, self._alphas, machine.memory, self.inbox, self._stop)
                future = self._client.submit(
                    _run_on_worker, *arguments, workers=[address], pure=False
                )
                self.running[number] = address, future
                self.waiting.remove(number)
        if self.waiting and not self.running:
            name = self._tasks[self.waiting[0]].name
            raise TooLargeError(f"no worker left has the memory for {name}")

    def close(self) -> None:
        self._stop.set()
        self._client.cancel([future for _, future in self.running.values()])
        self.inbox.close()

    def _was_killed(self, future: Any) -> bool:
        """Any other failure is raised."""
        if future.status in ("error", "cancelled"):
            try:
                future.result()
            except self._dask.KilledWorker:
                return True
        return False

    def _next_for(self, address: str) -> int | None:
        machine = self._workers[address]
        beside = [self._tasks[n] for n, (place, _) in self.running.items() if place == address]
        threads = machine.threads - sum(task.threads for task in beside)
        memory = machine.memory - sum(task.cost.memory for task in beside)
        for number in self.waiting if threads > 0 else ():
            task = self._tasks[number]
            if min(task.threads, machine.threads) <= threads and task.cost.memory <= memory:
                return number
        return None


def run_on_cluster(
    client: Any, tasks: Sequence[Task], alphas: Sequence[Fraction]
) -> Generator[News | None, None, None]:
    """As `run_locally`."""
    with watching(client):
        dispatcher = _Dispatcher(client, tasks, alphas)
        try:
            while dispatcher.waiting or dispatcher.running:
                dispatcher.clear_ended()
                dispatcher.start_what_fits()
                yield from _received(dispatcher.inbox)
            while dispatcher.inbox.qsize():
                yield from _received(dispatcher.inbox)
        finally:
            with suppress(Exception):  # The scheduler may be gone, and that is the error to see.
                dispatcher.close()


def _received(inbox: Any) -> Iterator[News | None]:
    # Waiting in `get` would be simpler, but the scheduler logs each timeout as an error.
    if messages := inbox.get(batch=True):
        yield from map(pickle.loads, messages)
    else:
        time.sleep(_POLL_SECONDS)
        yield None
