"""What the workflow's scripts share. A data set that is refused never fails a job.

Its output folder gets `failure.txt` instead, which later jobs pass on. So all other data sets and
the report are still built, and only the workflow's last job fails.
"""

from __future__ import annotations

import shutil
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from treemass.core.tuning import tune_interpreter
from treemass.errors import InputError
from treemass.pipeline.entries.request import Request
from treemass.pipeline.workflow.findings import finding_of

if TYPE_CHECKING:
    from treemass.tables.dataset import Dataset

FAILURE_NAME = "failure.txt"
REFUSED = "Refused "  # starts a line that `treemass run` shows at once


@contextmanager
def logged(job: Any) -> Iterator[list[str]]:
    """Write the job's log: what it read, did and wrote, or its error.

    `job` is Snakemake's object. The script appends what it did to the list that is yielded.
    Bad input ends the job without a traceback.
    """
    tune_interpreter()
    did: list[str] = []
    lines = [f"Read {_describe(path)}" for path in dict.fromkeys(map(Path, job.input))]
    try:
        yield did
        lines += [*did, *(f"Wrote {_describe(Path(p))}" for p in job.output if Path(p).exists())]
    except InputError as error:
        lines.append(str(error))
        print(f"\n{error}\n", file=sys.stderr)
        sys.exit(2)
    except Exception:
        lines.append(traceback.format_exc().strip())
        raise
    finally:
        Path(job.log[0]).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def _describe(path: Path) -> str:
    if not path.is_dir():
        return f"{path.as_posix()} ({path.stat().st_size:,} bytes)"
    names = sorted(each.name for each in path.glob("[!.]*"))
    return f"{path.as_posix()}/: {', '.join(names)}"


def run_on_dataset(job: Any, task: str, work: Callable[[Path], object]) -> None:
    """Call `work` with the job's output folder, or write there why the data set was refused.

    `task` says in the log what `work` did. The job's input `named` holds the other data sets
    that the settings name.
    """
    from treemass.core.atomic_files import write_csv, write_text
    from treemass.core.runner import errors_worded_for

    out_dir = Path(job.output[0])
    refused = [folder for folder in map(Path, job.input) if failure_of(folder)]
    named = list(map(Path, job.input.get("named", ())))
    with logged(job) as did:
        if own := [folder for folder in refused if folder not in named]:
            hidden = shutil.ignore_patterns(".*")
            shutil.copytree(own[0], out_dir, ignore=hidden, dirs_exist_ok=True)
            did.append(f"Passed on the refusal in {own[0].as_posix()}.")
            return
        try:
            if refused:
                raise InputError(f"It needs {refused[0].name}, which was refused.")
            with errors_worded_for("workflow"):
                work(out_dir)
        except InputError as error:
            shutil.rmtree(out_dir, ignore_errors=True)
            if error.problems is not None:
                write_csv(error.problems, out_dir / "problems.csv")
            write_text(f"{error}\n", out_dir / FAILURE_NAME)
            did.append(f"{REFUSED}it: {error}")
            name, cause = job.wildcards.get("dataset", out_dir.name), str(error).splitlines()[0]
            print(f"{REFUSED}{name}: {cause}", file=sys.stderr)
            return
        did += filter(None, [f"{task}.", finding_of(out_dir)])


def request_of(job: Any) -> Request:
    """Return what a job on one stored data set is asked to do."""
    return Request(Path(job.input.dataset), job.params.get("named", {}), job.params.settings)


def failure_of(folder: Path) -> str | None:
    """Return the reason why the data set behind this folder was refused, if it was."""
    path = folder / FAILURE_NAME
    return path.read_text(encoding="utf-8").strip() if path.is_file() else None


def accepted(dataset_dirs: Iterable[str]) -> list[Dataset]:
    """Load those of the stored data sets that were not refused."""
    from treemass.tables.dataset import load_dataset

    return [load_dataset(folder) for folder in map(Path, dataset_dirs) if not failure_of(folder)]


def refuse_if_any_failed(stage_dirs: Iterable[str]) -> None:
    """Raise one error that gives the reason for each data set that was refused."""
    failures = {folder.name: failure_of(folder) for folder in map(Path, stage_dirs)}
    if refused := [f"{name} was refused:\n{why}" for name, why in failures.items() if why]:
        raise InputError("\n\n".join([*refused, "Everything else was built."]))
