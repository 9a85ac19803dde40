"""Run tasks on this machine's threads, as many at once as its cores and memory allow."""

import queue
import threading
from collections.abc import Generator, Sequence
from fractions import Fraction

from .plan import Task
from .worker import News, run_task

_POLL_SECONDS = 0.2


def run_locally(
    tasks: Sequence[Task], alphas: Sequence[Fraction], threads: int, memory: float
) -> Generator[News | None, None, None]:
    """Yield the tasks' news, or None after a quiet moment. Closing stops the tasks."""
    inbox: queue.SimpleQueue[News | tuple[int, BaseException | None]] = queue.SimpleQueue()
    stop = threading.Event()

    def run(number: int) -> None:
        try:
            run_task(number, tasks[number], alphas, memory, inbox.put, stop.is_set)
            inbox.put((number, None))
        except BaseException as error:
            inbox.put((number, error))

    def fit_together(numbers: set[int]) -> bool:
        return (
            sum(tasks[number].threads for number in numbers) <= threads
            and sum(tasks[number].cost.memory for number in numbers) <= memory
        )

    started, running = 0, set[int]()
    try:
        while started < len(tasks) or running:
            while started < len(tasks) and (not running or fit_together(running | {started})):
                running.add(started)
                threading.Thread(target=run, args=(started,), daemon=True).start()
                started += 1
            try:
                message = inbox.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                yield None
                continue
            if isinstance(message, News):
                yield message
            elif message[1] is None:
                running.remove(message[0])
            else:
                raise message[1]
    finally:
        stop.set()
