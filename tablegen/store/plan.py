"""Group requests into jobs, and set aside what cannot fit."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from tablegen_kernels.stand_ins import without_stand_ins

from ..core.limits import MAX_WORK, Cost
from ..core.request import Job, Request
from ..nulls.passes import Split, split_count
from ..nulls.registry import FAMILIES, counting_of
from .methods import LONGEST_UNASKED, quick_limits

# Below this much work a job runs on one thread, beside other jobs.
_WORK_WORTH_THREADS = 1e9
_COST_OF_AN_ESTIMATE = Cost(0, 3e8, 2e8)


class Task(NamedTuple):
    job: Job
    cost: Cost
    threads: int
    method: str = "exact"  # Otherwise it gives critical values alone.
    split: Split | None = None  # if it is counted in passes

    @property
    def name(self) -> str:
        statistics = ", ".join(dict.fromkeys(request.statistic for request in self.job))
        first, last = self.job[0], self.job[-1]
        label = first.label
        if first != last and any(request.sizes for request in self.job):
            label = f"{first.label} to {last.label}"
        elif first.n != last.n:
            texts = first.parameter_texts | {"n": f"{first.n}..{last.n}"}
            label = " ".join(f"{name}={text}" for name, text in texts.items())
        name = f"{statistics} ({label})"
        return name if self.method == "exact" else f"{name} by {self.method}"

    def with_split(self, split: Split | None) -> "Task":
        return self._replace(cost=split.cost, split=split) if split else self

    def each_pass(self) -> list["Task"]:
        """A task of its own for each pass."""
        if self.split is None:
            return [self]
        return [self.with_split(self.split._replace(passes=[one])) for one in self.split.passes]


def plan_tasks(
    requests: Iterable[Request],
    threads: int,
    memory: float,
    work: float = MAX_WORK,
    in_passes: bool = False,
) -> tuple[list[Task], list[Task]]:
    """The tasks that fit, quickest first so that results come early, and those that do not."""

    def task_for(job: Job) -> Task:
        cost, _, modular, _ = counting_of(job, threads)
        shared = FAMILIES[job[0].statistic].uses_threads and cost.work > _WORK_WORTH_THREADS
        task = Task(job, cost, threads if shared else 1)
        return task.with_split(
            split_count(cost, modular, task.threads, memory) if in_passes else None
        )

    def fitting_length(job: Job) -> int:
        ends = range(1, len(job))
        return bisect_left(ends, True, key=lambda n: not task_for(job[:n]).cost.fits(memory, work))

    jobs: dict[Hashable, list[Request]] = defaultdict(list)
    for request in sorted(requests, key=lambda request: request.n or max(request.sizes or [0])):
        family = FAMILIES[request.statistic]
        jobs[family, family.job_key(request)].append(request)
    fitting, too_large = [], []
    for job in jobs.values():
        if (task := task_for(job)).cost.fits(memory, work):
            fitting.append(task)
            continue
        if kept := fitting_length(job):
            fitting.append(task_for(job[:kept]))
        too_large.append(Task(job[kept:], task_for(job[: kept + 1]).cost, threads))
    return sorted(fitting, key=lambda task: task.cost.work), too_large


def compiling_for(tasks: Iterable[Task]) -> AbstractContextManager[None]:
    """A large grid needs the dense kernels anyway, so its small tasks use them too."""
    work = sum(task.cost.work for task in tasks if FAMILIES[task.job[0].statistic].uses_threads)
    return without_stand_ins() if work > _WORK_WORTH_THREADS else nullcontext()


def share_out(tasks: Sequence[Task], memories: Sequence[float]) -> list[Task]:
    """Cut each long count into passes for its share of the workers, which have these memories.

    Narrow passes, which the small workers can take too, may end sooner than wide ones.
    """
    shared, all_work = [], sum(task.cost.work for task in tasks)
    for task in tasks:
        share = round(len(memories) * task.cost.work / (all_work or 1))
        if share > 1 and task.method == "exact":
            cost, _, modular, _ = counting_of(task.job, task.threads)
            able = {least: sum(memory >= least for memory in memories) for least in memories}
            splits = {
                least: split_count(cost, modular, task.threads, least, min(share, able[least]))
                for least in able
            }
            fitting = [s for least, s in splits.items() if s and s.cost.memory <= least]
            best = min(fitting, key=lambda split: split.duration, default=None)
            if best and best.duration < task.cost.work:
                task = task.with_split(best)
        shared.append(task)
    return shared


def plan_by_method(
    requests: Sequence[Request], method: str, threads: int, memory: float, work: float = MAX_WORK
) -> tuple[list[Task], list[Task]]:
    """As `plan_tasks`. A task whose method is not exact leaves the choice to `methods`."""
    estimated = [
        request
        for request in requests
        if method != "exact" and (method != "auto" or FAMILIES[request.statistic].estimates)
    ]
    left = set(estimated)
    counted = [request for request in requests if request not in left]
    if method != "auto":
        tasks, too_large = plan_tasks(counted, threads, memory, work, in_passes=True)
    else:
        tasks, too_large = plan_tasks(counted, threads, memory, LONGEST_UNASKED)
        quick, slow = plan_tasks(estimated, threads, *quick_limits(memory))
        tasks, estimated = tasks + quick, [request for task in slow for request in task.job]
    together: dict[Hashable, list[Request]] = defaultdict(list)
    for request in estimated:
        together[FAMILIES[request.statistic].job_key(request), request.n].append(request)
    return tasks + [Task(j, _COST_OF_AN_ESTIMATE, 1, method) for j in together.values()], too_large
