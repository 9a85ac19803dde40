"""Fill a folder with a grid's distributions and critical values, doing only what is missing."""

import os
import time
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..core.distribution import Distribution
from ..core.errors import InputError, TablegenError
from ..core.limits import MAX_WORK, Progress, memory_budget, thread_count
from ..core.null import UNCOUNTED, CriticalValue, is_counted
from ..core.request import Request
from ..core.table import Table
from ..nulls.feasibility import finish_job, refusal, why_too_large
from ..nulls.passes import join_parts, plan_passes
from ..nulls.registry import FAMILIES
from . import cluster, connection
from .layout import CRITICAL_VALUES, DISTRIBUTIONS, Folder, relative_path
from .local import run_locally
from .methods import check_method
from .parts import SavedParts
from .plan import Task, compiling_for, plan_by_method, share_out
from .reading import TableFile, open_table
from .search import serves
from .verification import count_faults
from .worker import Finding, News, finding_for
from .writing import Writer, critical_value_rows, distribution_rows

_PASSES_FOLDER = ".passes"
_SECONDS_BETWEEN_WRITES = 1.0
_WORK_OF_AN_ENTRY = 3e6


class JobTable(Table):
    """A row for each job. It also keeps what a report needs to suggest the next command."""

    def __init__(self, tasks: list[Task], too_large: list[Task], alphas: list[Fraction]) -> None:
        columns = ("job", "entries", "states", "memory", "fits", "passes", "core_seconds")
        rows = [self._row(task, True) for task in tasks]
        super().__init__("Jobs", columns, rows + [self._row(task, False) for task in too_large])
        self.jobs, self.alphas = [(task.job, task.method) for task in tasks], alphas

    @staticmethod
    def _row(task: Task, fits: bool) -> tuple[Any, ...]:
        passes = len(task.split.passes) if task.split else 1
        effort = (passes, task.cost.work / 1e9) if fits else (None, None)
        return task.name, len(task.job), task.cost.states, task.cost.memory, fits, *effort


class SweepSummary(NamedTuple):
    """What `generate` did, or in a dry run would do.

    Attributes
    ----------
    out : Path
    computed, kept, too_large : int
        The entries that were added, were there already, and were left out as too large or as
        served by no method.
    files : list of Path
        The files written.
    plan : Table
        A row for each job: its entries, states, bytes of memory, whether it fits, the passes that
        are still to do, and their predicted seconds of one core.
    """

    out: Path
    computed: int
    kept: int
    too_large: int
    files: list[Path]
    plan: JobTable


class Holdings(NamedTuple):
    counts: bool
    critical_values: dict[Fraction, CriticalValue]


class Sweep:
    """A planned sweep. Planning reads the folder, and writes nothing."""

    def __init__(
        self,
        requests: Sequence[Request],
        alphas: Iterable[Fraction],
        out: Folder,
        jobs: int | None = None,
        memory: str | float | None = None,
        client: Any = None,
        method: str = "exact",
        keeps_counts: bool = True,
    ) -> None:
        check_method(method)
        if not isinstance(out, str | os.PathLike):
            raise InputError(f"out must be a folder; got {out!r}")
        self.out, self.alphas, self.client = Path(out), sorted(set(alphas), reverse=True), client
        if self.out.exists() and not self.out.is_dir():
            raise InputError(f"{out} is a file, not a folder")
        self.threads, self.memory = thread_count(jobs), memory_budget(memory)
        memories = [self.memory]
        if client is not None:
            machines = connection.machines(client).values()
            threads = max(machine.threads for machine in machines)
            self.threads = threads if jobs is None else min(threads, self.threads)
            memories = [
                m.memory if memory is None else min(m.memory, self.memory) for m in machines
            ]
            self.memory = max(memories)
        self._keeps_counts, self._exact = keeps_counts, method == "exact"
        self.refusals: dict[Request, str] = {}
        self.kept: list[Request] = []
        self.derivable: list[Request] = []  # from their stored counts
        missing: list[Request] = []
        self._estimated: dict[Request, list[Fraction]] = {}  # alphas that a count will replace
        for request in requests:
            family, (counts, rows) = FAMILIES[request.statistic], self._holdings(request)
            self._estimated[request] = [a for a, row in rows.items() if not is_counted(row)]
            held = {
                alpha
                for alpha, row in rows.items()
                if is_counted(row) or (not counts and serves(row, method))
            }
            wants_counts = method == "exact" and keeps_counts and family.stores_counts
            if held.issuperset(self.alphas) and (counts or not wants_counts):
                self.kept.append(request)
            elif counts:
                self.derivable.append(request)
            elif method in UNCOUNTED and not family.estimates:
                self.refusals[request] = f"the method {method} does not serve {request.statistic}"
            else:
                missing.append(request)
        tasks, self.too_large = plan_by_method(
            missing, method, self.threads, self.memory, MAX_WORK * len(memories)
        )
        self._saved: dict[Request, SavedParts] = {}  # by the last request of a job in passes
        self._spent: list[SavedParts] = []  # joined, and to be removed once that is written
        self.tasks = [self._resumed(task) for task in share_out(tasks, memories)]

    def _resumed(self, task: Task) -> Task:
        """Without the passes that an earlier run has saved."""
        if (split := task.split) is None:
            return task
        saved = self._saved[task.job[-1]] = SavedParts(split.count, self.out / _PASSES_FOLDER)
        if saved:
            passes = plan_passes(split.count, task.threads, split.cost.memory, saved, split.workers)
            split = split._replace(passes=passes)
        return task.with_split(split)

    def _file(self, kind: str, request: Request) -> TableFile | None:
        return open_table(str(self.out / relative_path(kind, request)), kind)

    def _holdings(self, request: Request) -> Holdings:
        counts, values = self._file(DISTRIBUTIONS, request), self._file(CRITICAL_VALUES, request)
        return Holdings(
            counts is not None and request.label in counts.labels,
            values.critical_values(request) if values else {},
        )

    def warnings(self) -> list[str]:
        """A line for each part that is left out. Some are known only after the run."""
        sizes = (f"{task.name} {why_too_large(task.cost, self.memory)}" for task in self.too_large)
        return [f"left out: {text}" for text in (*sizes, *dict.fromkeys(self.refusals.values()))]

    def summary(self, files: list[Path]) -> SweepSummary:
        planned = (request for task in self.tasks for request in task.job)
        computed = len(self.derivable) + sum(request not in self.refusals for request in planned)
        left_out = len(self.refusals) + sum(len(task.job) for task in self.too_large)
        plan = JobTable(self.tasks, self.too_large, self.alphas)
        return SweepSummary(self.out, computed, len(self.kept), left_out, files, plan)

    def check_something_fits(self) -> None:
        if self.tasks or self.kept or self.derivable:
            return
        if self.too_large:
            first = self.too_large[0]
            raise refusal(
                first.job[0], first.cost, self.threads, self.memory, in_passes=self._exact
            )
        if self.refusals:
            raise InputError(next(iter(self.refusals.values())))

    def run(self, progress: Progress) -> list[Path]:
        """Do the work, and return the files written. An interrupt keeps what is finished."""
        writer, seen = Writer(self.out), set[Request]()
        next_write = time.monotonic() + _SECONDS_BETWEEN_WRITES
        try:
            self._derive(writer)
            with closing(self._entries(progress)) as entries:
                for entry in entries:
                    if entry and entry.request not in seen:  # A dead worker's task is run again.
                        seen.add(entry.request)
                        self._take(entry, writer)
                    if (started := time.monotonic()) >= next_write:
                        self._flush(writer)
                        # Large files are rewritten less often, so that writing stays a small part.
                        spent = time.monotonic() - started
                        next_write = time.monotonic() + max(_SECONDS_BETWEEN_WRITES, 5 * spent)
        finally:
            self._flush(writer)
        return sorted(writer.written)

    def _flush(self, writer: Writer) -> None:
        writer.flush()
        while self._spent:
            self._spent.pop().remove()

    def _entries(self, progress: Progress) -> Generator[Finding | None, None, None]:
        """Each entry as it is found, and None now and then."""
        for task in self.tasks:
            yield from self._joined(task)
        tasks = [one for task in self.tasks for one in task.each_pass()]
        weights = [task.cost.work + _WORK_OF_AN_ENTRY * len(task.job) for task in tasks]
        shares, done, whole = [0.0] * len(weights), 0.0, sum(weights)
        if self.client is None:
            stream = run_locally(tasks, self.alphas, self.threads, self.memory)
        else:
            stream = cluster.run_on_cluster(self.client, tasks, self.alphas)
        with compiling_for(tasks), closing(stream):
            for news in stream:
                if news is not None:
                    yield from news.entries
                    yield from self._after_pass(news, tasks[news.task])
                    done += weights[news.task] * max(0, news.share - shares[news.task])
                    shares[news.task] = max(news.share, shares[news.task])
                progress(done / whole)
                yield None

    def _after_pass(self, news: News, task: Task) -> Iterator[Finding]:
        if news.parts and task.job[-1] in self._saved:
            self._saved[task.job[-1]].update(news.parts)
            yield from self._joined(task)

    def _joined(self, task: Task) -> Iterator[Finding]:
        """The entries of a job in passes, once it has all its parts."""
        if task.split and (saved := self._saved[task.job[-1]]).complete:
            for request, null in finish_job(task.job, partial(join_parts, task.split.count, saved)):
                yield finding_for(request, null, self.alphas)
            self._spent.append(self._saved.pop(task.job[-1]))

    def _derive(self, writer: Writer) -> None:
        for request in self.derivable:
            file = self._file(DISTRIBUTIONS, request)
            if file and (stored := file.distribution(request)):
                values = self._completed(request, stored, [])
                writer.add(CRITICAL_VALUES, request, critical_value_rows(request, values))

    def _completed(
        self, request: Request, counts: Distribution, known: list[CriticalValue]
    ) -> list[CriticalValue]:
        others = {*self.alphas, *self._estimated[request]} - {row.alpha for row in known}
        return [*known, *map(counts.critical_value, others)]

    def _take(self, entry: Finding, writer: Writer) -> None:
        request, counts, values, reason = entry
        if reason:
            self.refusals[request] = reason if str(request) in reason else f"{request}: {reason}"
            return
        dropped = counts is not None and not self._keeps_counts
        if counts is not None:
            values = self._completed(request, counts, values)
            if not dropped:
                writer.add(DISTRIBUTIONS, request, distribution_rows(request, counts))
            elif fault := next(count_faults(request, counts), None):
                raise TablegenError(f"the count of {request} is wrong, and is not kept: {fault}")
        writer.add(CRITICAL_VALUES, request, critical_value_rows(request, values, dropped))
