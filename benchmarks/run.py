"""Time whole processes against the speed targets, and print a Markdown table.

The cases take turns, so that a change in the machine's load falls on all of them. It exits with 1
if a target is missed. The cases `workflow` and `library` need the public data (`treemass fetch`).
"""

# A child's peak memory starts from its parent's, so this process imports no large library.
import argparse
import compileall
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from treemass.locations import PACKAGE_DIR

HERE = Path(__file__).resolve().parent
TREEMASS, SNAKEMAKE = (Path(sys.executable).with_name(name) for name in ("treemass", "snakemake"))
N_CORES = 2
N_STEMS = {"million": 1_000_000, "ten-million": 10_000_000, "hundred": 100}
CHOICES = (*N_STEMS, "help", "workflow", "library")
FLOOR = "import pandas, pandera.pandas; pandas.read_csv('million.csv').to_parquet('out/x.parquet')"
WAITING = """
from treemass.locations import resource_dirs
from treemass.tables.spec import data_files, load_spec
for name, folder in resource_dirs("datasets", "dataset.yaml").items():
    if not all(path.exists() for path in data_files(load_spec(folder), folder)):
        print(name)
"""


@dataclass(frozen=True)
class Target:
    title: str
    most: float | None = None  # seconds, or times the wall time of the case `of`
    of: str | None = None
    most_mb: float | None = None


TARGETS = {
    "floor": Target("Floor: the million-stem CSV to parquet"),
    "million": Target("`estimate`, 1,000,000 stems", 3, "floor", 1000),
    "ten-million": Target("`estimate`, 10,000,000 stems", 11, "million", 2000),
    "hundred": Target("`estimate`, 100 stems", 3),
    "help": Target("`treemass --help`", 0.5),
    "workflow": Target("`snakemake`, clean, with the public data", 90),
    "nothing": Target("`snakemake`, nothing to do", 3),
    "library": Target("`fit_library.py`, with reading the workbook", 10),
}


@dataclass(frozen=True)
class Usage:
    wall_s: float
    cpu_s: float
    peak_mb: float  # of the largest single process


def measure(folder: Path, *command: str | Path) -> Usage:
    with tempfile.TemporaryFile() as log:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{log.read()[-3000:].decode(errors='replace')}\nFailed: {command}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Usage(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e6)


def prepare(choices: list[str], folder: Path) -> None:
    """Leave things as a user's second command finds them: compiled, with the equations cached."""
    if {"workflow", "library"} & set(choices):
        waiting = subprocess.check_output([sys.executable, "-c", WAITING], cwd=folder, text=True)
        if waiting:
            sys.exit(f"Run `treemass fetch` first, for: {', '.join(waiting.split())}.")
    compileall.compile_dir(PACKAGE_DIR, quiet=1)
    for name in N_STEMS.keys() & {*choices, "hundred"}:
        measure(folder, sys.executable, HERE / "simulate.py", str(N_STEMS[name]), f"{name}.csv")
    measure(folder, TREEMASS, "estimate", "hundred.csv", "--out", "out")


def run_once(choice: str, folder: Path) -> Iterator[tuple[str, Usage]]:
    out = folder / "out"
    shutil.rmtree(out)
    out.mkdir()
    if choice == "floor":
        yield choice, measure(folder, sys.executable, "-c", FLOOR)
    elif choice in N_STEMS:
        yield choice, measure(folder, TREEMASS, "estimate", f"{choice}.csv", "--out", out)
    elif choice == "help":
        yield choice, measure(folder, TREEMASS, "--help")
    elif choice == "library":
        yield choice, measure(folder, sys.executable, HERE / "fit_library.py")
    else:
        measure(folder, TREEMASS, "init", out)
        for name in ("workflow", "nothing"):
            yield name, measure(out, SNAKEMAKE, "--cores", str(N_CORES))


def median_of(runs: list[Usage]) -> Usage:
    """Memory is the worst of the runs, as a limit must hold every time."""
    return Usage(
        statistics.median(run.wall_s for run in runs),
        statistics.median(run.cpu_s for run in runs),
        max(run.peak_mb for run in runs),
    )


def verdicts(name: str, medians: dict[str, Usage]) -> Iterator[tuple[str, bool]]:
    target, usage = TARGETS[name], medians[name]
    if target.most and target.of:
        times = usage.wall_s / medians[target.of].wall_s
        yield f"{times:.2f} × the {target.of}, at most {target.most:g}", times <= target.most
    elif target.most:
        yield f"under {target.most:g} s", usage.wall_s < target.most
    if target.most_mb:
        yield f"under {target.most_mb:,g} MB", usage.peak_mb < target.most_mb


def print_table(runs: dict[str, list[Usage]]) -> bool:
    """Gives whether every target is met."""
    medians = {name: median_of(runs[name]) for name in TARGETS if name in runs}
    judged = {name: list(verdicts(name, medians)) for name in medians}
    print("| Case | Wall, s (range) | CPU, s | Peak, MB | Target |\n|---|--:|--:|--:|---|")
    for name, usage in medians.items():
        walls = [run.wall_s for run in runs[name]]
        cells = (
            TARGETS[name].title,
            f"{usage.wall_s:.2f} ({min(walls):.2f}–{max(walls):.2f})",
            f"{usage.cpu_s:.2f}",
            f"{usage.peak_mb:,.0f}",
            "; ".join(f"{text}: {'met' if met else '**missed**'}" for text, met in judged[name]),
        )
        print(f"| {' | '.join(cells)} |")
    return all(met for found in judged.values() for _, met in found)


def machine() -> str:
    """Holds this process and its children to two cores, where the system allows it."""
    n_cores, processor = os.cpu_count(), platform.processor()
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:N_CORES])
        n_cores = len(os.sched_getaffinity(0))
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
        processor = next(names, platform.machine())
    libraries = ", ".join(f"{name} {version(name)}" for name in ("pandas", "pyarrow", "numpy"))
    return (
        f"{n_cores} cores of {processor}, {platform.system()}, load {os.getloadavg()[0]:.1f} at "
        f"the start.\nPython {platform.python_version()}, {libraries}."
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CHOICES, default=CHOICES)
    parser.add_argument("--repeats", type=int, default=3, help="runs of each case; 3 by default")
    args = parser.parse_args()
    if args.repeats < 1:
        parser.error("--repeats must be at least 1.")
    wanted = set(args.cases)
    for name in ("ten-million", "million"):  # a ratio needs both its cases
        wanted |= {TARGETS[name].of} if name in wanted else set()
    choices = [name for name in TARGETS if name in wanted]

    described, runs = machine(), defaultdict(list)
    with tempfile.TemporaryDirectory(prefix="treemass-benchmark-") as scratch:
        prepare(choices, Path(scratch))
        for choice in choices * args.repeats:
            for name, usage in run_once(choice, Path(scratch)):
                runs[name].append(usage)
                print(f"{name}: {usage.wall_s:.2f} s", file=sys.stderr)
    all_met = print_table(runs)
    print(f"\nRuns of each case: {args.repeats}. {described}")
    return int(not all_met)


if __name__ == "__main__":
    sys.exit(main())
