"""A command's report, written by a second process that loads its libraries while the first works.

Loading matplotlib and the templates takes as long as drawing the report. Doing that on another
core saves a tenth of a million-stem estimate, and a fifth of a small one.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from treemass.core.tuning import tune_interpreter


@contextmanager
def report_writer(stage: str) -> Iterator[Callable[[Path], None]]:
    """Yield a function that writes the report of a folder that holds a `fit` or an `estimate`."""
    if "pandas" in sys.modules or _usable_cores() < 2:  # no waiting would be saved
        yield _write_here
        return
    # With -P and this PYTHONPATH, it finds the modules that this process finds, and no others.
    command = [sys.executable, "-P", "-m", __name__, stage]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    ) as second:

        def write(folder: Path) -> None:
            second.communicate(os.fsencode(folder))
            if second.returncode:  # then any error is raised here, where it can be shown
                _write_here(folder)

        try:
            yield write
        finally:
            second.kill()


def _usable_cores() -> int:
    with suppress(AttributeError):  # only Linux says which cores a process may use
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _write_here(folder: Path) -> None:
    from treemass.pipeline.stages.report import write_standalone_report

    write_standalone_report(folder)


def _serve(stage: str) -> None:
    """Get ready, and then write the report of the folder that standard input names, if any."""
    tune_interpreter()
    from treemass.pipeline.stages.report import load_page

    load_page(stage)
    if folder := sys.stdin.buffer.read():
        _write_here(Path(os.fsdecode(folder)))
    os._exit(0)  # every file is closed, and the command need not wait for modules to be unloaded


if __name__ == "__main__":
    _serve(sys.argv[1])
