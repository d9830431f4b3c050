"""What the commands print. Users' text is never read as markup or as terminal codes."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from treemass.core.wording import aligned

_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _plain(text: object) -> str:
    encoding = sys.stdout.encoding or "utf-8"  # it may lack some of the characters
    plain = _CONTROL_CODES.sub("\ufffd", str(text))
    return plain.encode(encoding, "backslashreplace").decode(encoding)


def say(text: str = "") -> None:
    print(_plain(text), flush=True)


def warn(text: str) -> None:
    print(_plain(text), file=sys.stderr)


def show_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = ([_plain(cell).replace("\n", " ") for cell in row] for row in rows)
    print("\n".join(aligned([headers, *cells])))


@contextmanager
def progress(*, in_logs: bool = False) -> Iterator[Callable[[str, float | None], None]]:
    """Yield `report(step, share done or None)`, which draws a bar at a terminal.

    Elsewhere it is silent, or with `in_logs` prints a line for each quarter of the work.
    """
    if not sys.stderr.isatty():
        quarters_shown: set[int] = set()

        def report(step: str, share: float | None) -> None:
            if in_logs and share is not None and int(4 * share) not in quarters_shown:
                quarters_shown.add(int(4 * share))
                warn(step)

        yield report
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda step, share: bar.update(
            task, description=step, total=None if share is None else 1, completed=share or 0
        )
