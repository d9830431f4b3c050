"""What `source` stands for: a name, a spec, the grids to read and their hash."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from treemass.core.answers import Answer, combined
from treemass.core.atomic_files import sha256_of_file
from treemass.core.doubts import Doubt
from treemass.core.runner import QuestionError
from treemass.errors import InputError
from treemass.tables.checks.essential_columns import kind_of
from treemass.tables.columns.layout import find_layout
from treemass.tables.columns.sheets import grids_of_table
from treemass.tables.formats import sources
from treemass.tables.formats.grid import Grid
from treemass.tables.joining import Join, join_tables
from treemass.tables.spec import (
    DatasetSpec,
    Kind,
    TableSpec,
    data_files,
    load_spec,
    table_files,
    tables_of,
)

Source = Path | str | pd.DataFrame


# Keys of a spec that decide which cells there are. An answer with none of them opens nothing anew.
_KEYS_OF_FILES = {"file", "download", "sheet", "encoding", "delimiter", "plots", "join"}


@dataclass(frozen=True)
class Origin:
    name: str
    spec: DatasetSpec
    folder: Path
    grids: list[Grid]
    plot_grids: list[Grid]
    sha256: str
    questions: tuple[Doubt, ...] = ()  # still to be asked; the grids follow their first choices
    join: Join | None = None

    def addressed(self, question: Doubt) -> Doubt:
        """Return a question with answers for the table that it is about."""
        is_of_plots = any(grid.name == question.file for grid in self.plot_grids)
        return question.of_plots() if is_of_plots else question

    def answered(self, answer: Answer) -> "Origin":
        """Return the same source, to be read as an answer says."""
        spec = self.spec.answered(answer)
        if not answer.keys() & _KEYS_OF_FILES or not (spec.file or spec.download):
            return replace(self, spec=spec)
        return described_origin(self.name, spec, self.folder, None)


def is_described(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() in (".yaml", ".yml")


def stem_of(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def open_origin(source: Source, kind: Kind | None, answers: Answer | None = None) -> Origin:
    """Return the source, opened. `answers` override any `dataset.yaml`."""
    answers = answers or {}
    if not isinstance(source, pd.DataFrame) and is_described(path := Path(source)):
        folder = path if path.is_dir() else path.parent
        spec = load_spec(path).answered(answers)
        return described_origin(folder.resolve().name, spec, folder, kind)
    spec = DatasetSpec(kind=kind or "inventory")
    if isinstance(source, pd.DataFrame):
        spec = spec.answered(answers)
        if spec.plots or spec.join:
            raise InputError(
                "A frame cannot have a table of `plots` or a `join`: merge the frames."
            )
        grid, sha256 = sources.frame_grid(source, "table")
        origin = Origin("table", spec, Path(), [grid], [], sha256)
    else:
        spec = spec.answered(combined([{"file": path.name}, answers]))
        origin = described_origin(stem_of(path), spec, path.parent, None)
    kind = kind or kind_of(find_layout(origin.grids[0], origin.spec), origin.spec.columns)
    return replace(origin, spec=origin.spec.model_copy(update={"kind": kind}))


def described_origin(name: str, spec: DatasetSpec, folder: Path, kind: Kind | None) -> Origin:
    if kind and kind != spec.kind:
        if "equations" in (kind, spec.kind):
            raise InputError(f"{name}: its kind is `{spec.kind}`, but `{kind}` is needed here.")
        spec = spec.model_copy(update={"kind": kind})
    hashes = _hashes(name, spec, folder)
    grids, plot_grids = [], []
    try:
        grids = _grids(spec, spec, folder)
        if spec.plots:
            has_own_file = spec.plots.file or spec.plots.download
            plot_grids = _grids(spec.plots, spec.plots if has_own_file else spec, folder)
    except QuestionError as error:
        question = error.questions[0].of_plots() if grids else error.questions[0]
        origin = described_origin(name, spec.answered(question.choices[0].answer), folder, None)
        return replace(origin, questions=(question, *origin.questions))
    join = None
    if spec.join:
        holder = spec.join if spec.join.file or spec.join.download else spec
        join = join_tables(grids, spec, _grids(spec.join, holder, folder)[0], spec.join)
        grids = join.grids
    if (spec.plots or (spec.join and spec.join.sheet)) and not spec.sheet:
        grids[0] = replace(grids[0], unread_sheets=())
    sha256 = hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()
    return Origin(name, spec, folder, grids, plot_grids, sha256, join=join)


def _hashes(name: str, spec: DatasetSpec, folder: Path) -> list[str]:
    pinned = {t.download.local_path: t.download.sha256 for t in tables_of(spec) if t.download}
    hashes = []
    for path in data_files(spec, folder):
        if path in pinned and not path.exists():
            raise InputError(f"{name}: {path} is not there. Download it with `treemass fetch`.")
        sources.require_file(path)
        hashes.append(sha256_of_file(path))
        if pinned.get(path, hashes[-1]) != hashes[-1]:
            raise InputError(
                f"{name}: {path} does not have the SHA-256 that dataset.yaml pins. Download it "
                "again with `treemass fetch`."
            )
    return hashes


def _grids(table: TableSpec, holder: TableSpec, folder: Path) -> list[Grid]:
    paths = table_files(holder, folder)
    if len({path.resolve() for path in paths}) < len(paths) or len(set(table.sheet)) < len(
        table.sheet
    ):
        raise InputError(f"{folder}: dataset.yaml lists a file or a sheet twice.")
    names = [path.name for path in paths]
    if len(set(names)) < len(names):
        names = list(holder.file)
    pairs = zip(paths, names, strict=True)
    return [grid for path, name in pairs for grid in grids_of_table(path, name, table)]
