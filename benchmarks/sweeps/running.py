"""Running a sweep into its folder."""

import errno
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.cases.files import CaseSource
from benchmarks.cases.parameters import Count, Quantity, read_value
from benchmarks.common import units
from benchmarks.common.documents import json_text
from benchmarks.common.errors import AnalysisError, InputError
from benchmarks.common.folders import OutputFolder
from benchmarks.common.inputs import protecting_inputs
from benchmarks.common.output_files import writing_errors
from benchmarks.models.user_models import as_models
from benchmarks.sweeps.dispatch import idle_key_notes, solve_missing
from benchmarks.sweeps.inputs import fingerprint, make_job
from benchmarks.sweeps.journal import Journal
from benchmarks.sweeps.maps import main_quantities, maps
from benchmarks.sweeps.page import write_page
from benchmarks.sweeps.plan import Plan, load_plan
from benchmarks.sweeps.pools import open_pool
from benchmarks.sweeps.regions import region
from benchmarks.sweeps.summary import KIND, PAGE, SUMMARY, Sweep
from benchmarks.sweeps.survey import SweepSurvey
from benchmarks.sweeps.tables import ERRORS, STEPS, write_errors, write_steps

JOURNAL = "points.log"
_FILES = (JOURNAL, STEPS, ERRORS, PAGE, SUMMARY)
_JOBS = Count("", "jobs", "processes at once", "2", high=4096)
_TIMEOUT = Quantity("", "timeout", "in seconds", "60", kind=units.NUMBER, low=0)


def sweep(
    case: CaseSource,
    out: str | Path,
    *,
    over: Mapping[str, Any] | None = None,
    models: str | Path | Sequence[str | Path] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    only: str | Sequence[str] = (),
    timeout: float | None = None,
    theory_check: bool = False,
) -> Sweep:
    """Compare a case with its models at many points, and find where each model holds.

    A point that fails is recorded with its reason, and the others go on. A sweep that was stopped
    resumes, unless the case, a file that it uses or flexverify's code has changed.

    Parameters
    ----------
    case : Case, str or Path
    out : str or Path
        The folder. An earlier sweep there is replaced; other files never are.
    over : mapping, optional
        What a [sweep] table holds, in place of the file's. Numbers with no unit are in SI.
    models : str or Path, or a sequence of them
        Python files with models of your own.
    jobs : int, optional
        How many processes solve at once. By default one a core, or all of a cluster's threads.
    scheduler : str, optional
        The address of a Dask scheduler.
    only : str or sequence of str
        The names of the models to ask, bundled or your own. By default, all that apply.
    timeout : float, optional
        The seconds that a point's solve may take, and each of your models at a point. What takes
        longer is recorded as that point's failure, and the next run tries it again.
    theory_check : bool
        Whether to solve each point once more, coarsely, in the next theory up.

    Returns
    -------
    Sweep

    Raises
    ------
    InputError
        If the case, the folder or the scheduler cannot be used.
    AnalysisError
        If the disk fills or the cluster is lost. The points so far are kept.
    """
    jobs = None if jobs is None else read_value(_JOBS, jobs)
    timeout = None if timeout is None else read_value(_TIMEOUT, timeout)
    with protecting_inputs():
        plan, own = load_plan(case, over), as_models(models)
        job = make_job(plan.base, own, _names(only), theory_check=theory_check, timeout=timeout)
        notes = [
            f"Your model {model.name} was not asked, as --only does not name it."
            for model in own
            if only and model.name not in _names(only)
        ]
        folder = OutputFolder(Path(out), KIND)
        with protecting_inputs(plan.base.given.values()), _disk_errors(folder.path):
            folder.check(_FILES)
            with open_pool(jobs, scheduler, timeout) as pool, folder.locked():
                # The summary goes first and comes last, so that it marks a finished sweep.
                folder.remove([SUMMARY])
                folder.clear(keep=[JOURNAL])
                with folder.open_log(JOURNAL) as file:
                    journal = Journal(file, fingerprint(plan, job), len(plan))
                    reused = solve_missing(plan, job, journal, pool)
                    survey = _write_tables(folder, plan, journal, theory_check)
                notes += [] if survey.failed == len(plan) else idle_key_notes(plan, job, pool)
                found = _summarize(folder.path, plan, survey, reused, notes)
                write_page(folder, plan, job, found, maps(plan, survey.tallies), pool)
                folder.write(SUMMARY, json_text(found.to_json()))
    return found


def _names(only: str | Sequence[str]) -> list[str]:
    lists = [only] if isinstance(only, str) else only
    names = [name.strip() for listed in lists for name in listed.split(",") if name.strip()]
    if lists and not names:
        raise InputError("--only names no model. `flexverify list models` has their names.")
    return names


def _write_tables(
    folder: OutputFolder, plan: Plan, journal: Journal, theory_check: bool
) -> SweepSurvey:
    with folder.writing(ERRORS) as file:
        survey = write_errors(file, plan, journal, theory_check)
    with folder.writing(STEPS) as file:
        write_steps(file, plan, journal, list(survey.headings), theory_check)
    return survey


def _summarize(path: Path, plan: Plan, survey: SweepSurvey, reused: int, notes: list[str]) -> Sweep:
    return Sweep(
        folder=path,
        type=plan.base.type,
        keys=[axis.name for axis in plan.axes],
        points=len(plan),
        failed=survey.failed,
        failures=[
            {"point": point + 1, "where": plan.describe(point), "reason": reason}
            for point, reason in survey.failures.items()
        ],
        max_error=plan.max_error,
        regions=[region(plan, *pair, survey.tallies[pair]) for pair in sorted(survey.tallies)],
        reused=reused,
        error_scale=plan.error_scale,
        notes=[*survey.notes(plan.error_scale, main_quantities(plan)), *notes],
        theory_check=survey.theory_check,
    )


@contextmanager
def _disk_errors(folder: Path) -> Iterator[None]:
    with writing_errors(folder):
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise
            raise AnalysisError(
                f"There is no room for {folder}: {error.strerror}. Make some, and run the same "
                "command again: it resumes."
            ) from None
