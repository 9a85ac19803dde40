"""Writing and verifying folders of tables."""

import warnings
from collections.abc import Iterable
from typing import Any

from ..core.numbers import Typed, checked_alphas, listed
from ..core.options import ALPHAS, JOBS, PROGRESS, option, switch, with_options
from ..core.progress import progress_bar
from ..store.grid import expand
from ..store.layout import Folder, shipped_folder
from ..store.methods import METHODS
from ..store.sweep import Sweep, SweepSummary
from ..store.verification import Verification, verify_folder


@with_options()
def generate(
    statistics: str | Iterable[str] = (),
    *,
    alpha: Typed | Iterable[Typed] | None = ALPHAS,
    method: str = option(
        METHODS, "What is not counted is stored as critical values, each with its error.", "exact"
    ),
    out: Folder = option("folder", "Where the tables go.", "tablegen-out"),
    jobs: int | None = JOBS,
    memory: str | float | None = option("str", "Such as 8GB; by default 3/4 of the machine's."),
    client: Any = option("distributed.Client", "Compute on this cluster; files are written here."),
    dry_run: bool = switch("List the work with its memory, passes and time, and write nothing."),
    critical_values_only: bool = switch("Check each count against theory, and then drop it."),
    progress: bool | None = PROGRESS,
    **parameters: Any,
) -> SweepSummary:
    """Sweep a grid into Parquet tables, computing only what `out` lacks.

    A count that does not fit in memory is made in passes, which are saved as they end. What still
    cannot fit is left out, with a warning before the work starts. If that is everything,
    TooLargeError is raised. An entry that no method serves is left out too, with a warning.

    Parameters
    ----------
    statistics : str or list of str
        By default S and r_max; with no grid either, the grids of the published tables.
    **parameters
        p, k and n, each one value or many; scores, sizes or blocks, each one list. For a grid
        of sizes, give a list of values for each group.

    Returns
    -------
    summary
        With `out`, `files` and `plan`, and the numbers of entries `computed`, `kept` and
        `too_large`.

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations, Tables I, II and IV.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     generate(["S", "r_max"], p=[4, 5], k=[1, 2], n=range(3, 11), out=folder).computed
    64
    """
    names = [statistics] if isinstance(statistics, str) else listed("statistics", statistics)
    requests, alphas = expand(names, parameters), checked_alphas(alpha)
    sweep = Sweep(requests, alphas, out, jobs, memory, client, method, not critical_values_only)
    files = []
    if not dry_run:
        sweep.check_something_fits()
        for line in (foreseen := sweep.warnings()):
            warnings.warn(line, stacklevel=2)
        with progress_bar("Generating", progress, delay=0.5) as advance:
            files = sweep.run(advance)
        for line in sweep.warnings()[len(foreseen) :]:
            warnings.warn(line, stacklevel=2)
    return sweep.summary(files)


@with_options()
def verify(folder: Folder | None = None, *, progress: bool | None = PROGRESS) -> Verification:
    """Check a folder of tables against theory and against fresh counts.

    Parameters
    ----------
    folder : path, optional
        By default the shipped tables.

    Returns
    -------
    verification
        With `ok` and `faults`, and the numbers of `files`, `entries` and those `recomputed`.

    References
    ----------
    .. [1] Stephens, L. J. (1972). A Partial Ordering of p Populations, 3.3 and Theorem 4.2.
    """
    with progress_bar("Verifying", progress) as advance:
        return verify_folder(shipped_folder() if folder is None else folder, advance)
