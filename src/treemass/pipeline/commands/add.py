"""Copy a table, a data set or a paper to where the workflow finds it. Nothing is overwritten."""

import filecmp
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from treemass.core.answers import Answer, combined
from treemass.core.doubts import Choice, Doubt
from treemass.core.remedies import worded
from treemass.core.runner import QuestionError, Runner
from treemass.errors import InputError, UnsettledError
from treemass.pipeline.commands.check import (
    Checked,
    check_origin,
    check_paper,
    paper_folder,
)
from treemass.pipeline.entries.request import Request
from treemass.pipeline.inputs import SETTINGS_THAT_NAME_DATA, as_list, files_of
from treemass.pipeline.workflow.config import current_config
from treemass.pipeline.workflow.fingerprints import files_under
from treemass.tables.drafting import draft_yaml, is_unedited_draft
from treemass.tables.formats.sources import require_file
from treemass.tables.origin import (
    described_origin,
    is_described,
    open_origin,
    stem_of,
)
from treemass.tables.scan import plan_of
from treemass.tables.spec import (
    SPEC_NAME,
    DatasetSpec,
    Kind,
    data_files,
    load_spec,
    tables_of,
    write_spec,
)

_LONGEST_NAME = 60

# Returns the user's choice, or None to leave the question for later.
Ask = Callable[[Doubt], Choice | None]


@dataclass(frozen=True)
class Added:
    folder: Path
    outcome: Checked | InputError  # an error, if the user has something to settle in the folder


def plain_name(text: str, fallback: str = "dataset") -> str:
    """Return `text` in letters, digits and underscores, which are safe in a shell or a rule."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return re.sub(r"[^a-z0-9]+", "_", plain)[:_LONGEST_NAME].strip("_") or fallback


def add(
    paths: Sequence[Path],
    project: Path,
    name: str | None = None,
    kind: Kind | None = None,
    answers: Answer | None = None,
    ask: Ask | None = None,
) -> Added:
    """Copy tables into the project as one data set, or copy one folder or YAML file.

    The `answers`, and any that `ask` gets, are written to the `dataset.yaml`.
    """
    if len(paths) > 1 and any(map(is_described, paths)):
        raise InputError("Add a folder or a YAML file on its own.")
    if folder := paper_folder(paths[0]):
        return _add_paper(folder, project, name)
    if is_described(paths[0]):
        return _add_described(paths[0], project, name, kind, answers or {}, ask)
    return _add_tables(paths, project, name, kind, answers or {}, ask)


@contextmanager
def _new_folder(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder, out of the workflow's sight, that becomes `folder` if all is well."""
    taken = InputError(f"{folder} exists already. Choose another name with --name.")
    draft = folder / SPEC_NAME
    is_draft = draft.is_file() and is_unedited_draft(draft.read_text("utf-8", errors="replace"))
    if folder.is_symlink() or (folder.exists() and not is_draft):
        raise taken
    resources = folder.parent.parent
    resources.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".adding", dir=resources) as scratch:
        staged = Path(scratch, "staged", folder.name)
        staged.mkdir(parents=True)
        yield staged
        folder.parent.mkdir(exist_ok=True)
        if not is_draft:
            staged.rename(folder)
            return
        # The same tables are added again, now with answers.
        tables = [path.name for path in staged.iterdir() if path.name != SPEC_NAME]
        if filecmp.cmpfiles(staged, folder, tables, shallow=False)[0] != tables:
            raise taken
        (staged / SPEC_NAME).replace(draft)


def _copy(files: Sequence[Path], source: Path, target: Path) -> None:
    for file in files:
        require_file(file)
        if not file.resolve().is_relative_to(source.resolve()):
            raise InputError(f"{file} lies outside {source}. Move it inside, so it can be copied.")
        copy = target / file.resolve().relative_to(source.resolve())
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)


def _add_paper(source: Path, project: Path, name: str | None) -> Added:
    from treemass.equations.catalogue.papers import known_paper_dirs

    folder = project / "resources" / "papers" / plain_name(name or source.resolve().name, "paper")
    if folder.name in {shipped.name for shipped in known_paper_dirs()}:
        raise InputError(f"{folder.name} is a paper already. Choose another key with --name.")
    check_paper(source)  # so that a fault is reported in the user's own folder
    with _new_folder(folder) as staged:
        patterns = ("*.yaml", "*.csv", "tables/*.csv")
        _copy([file for pattern in patterns for file in source.glob(pattern)], source, staged)
        checked = check_paper(staged)
    return Added(folder, checked)


def _add_described(
    path: Path, project: Path, name: str | None, kind: Kind | None, answers: Answer, ask: Ask | None
) -> Added:
    source, spec = (path if path.is_dir() else path.parent), load_spec(path)
    as_written, spec = spec, spec.answered(answers)
    if kind and kind != spec.kind:
        raise InputError(f"{path} says `kind: {spec.kind}`. Change that line, or drop --kind.")
    folder = project / "resources" / "datasets" / plain_name(name or source.resolve().name)
    with _new_folder(folder) as staged:
        copy_dataset(spec, source, staged)
        shutil.copyfile(path / SPEC_NAME if path.is_dir() else path, staged / SPEC_NAME)
        spec, outcome = _asked(spec, staged, ask)
        if isinstance(outcome, InputError):
            raise outcome
        if spec != as_written:  # the original keeps its comments
            write_spec(spec, staged)
    return Added(folder, outcome)


def copy_dataset(spec: DatasetSpec, source: Path, target: Path) -> None:
    """Copy the files that a data set's YAML names, other than public ones."""
    public = {table.download.local_path for table in tables_of(spec) if table.download}
    files = [file for file in data_files(spec, source) if file not in public]
    _copy([*files, *_files_in_settings(spec, source)], source, target)


def _files_in_settings(spec: DatasetSpec, source: Path) -> list[Path]:
    """Return the equations and the harvest that `estimate:` names inside the data set's folder."""
    from treemass.inventory.settings import EstimateSettings

    settings = EstimateSettings().changed(spec.estimate, f"{source}: estimate")
    names = [name for key in SETTINGS_THAT_NAME_DATA for name in as_list(getattr(settings, key))]
    paths = [source / name for name in names if (source / name).exists()]
    inside = [path for path in paths if path.resolve().is_relative_to(source.resolve())]
    return [file for path in inside for file in files_under(path) or [path, *files_of(path)]]


def _add_tables(
    paths: Sequence[Path],
    project: Path,
    name: str | None,
    kind: Kind | None,
    answers: Answer,
    ask: Ask | None,
) -> Added:
    for path in paths:
        require_file(path)
    copies = [plain_file_name(path) for path in paths]
    if len(set(copies)) < len(copies):
        raise InputError("Two of the files have much the same name. Rename one.")
    folder = project / "resources" / "datasets" / plain_name(name or stem_of(paths[0]))
    first = open_origin(paths[0], kind, answers)
    named = {"title": name or stem_of(paths[0]), "file": copies}
    spec = DatasetSpec(kind=first.spec.kind).answered(combined([named, answers]))
    with _new_folder(folder) as staged:
        for path, copy in zip(paths, copies, strict=True):
            shutil.copyfile(path, staged / copy)
        others = [file for file in data_files(spec, first.folder) if file.name not in copies]
        _copy(others, first.folder, staged)
        spec, outcome = _asked(spec, staged, ask)
        if (sheet := first.grids[0].sheet) and not (spec.sheet or first.questions or paths[1:]):
            spec = spec.answered({"sheet": sheet})
        _write_draft(spec, staged, outcome)
    return Added(folder, outcome)


def plain_file_name(path: Path) -> str:
    stem = stem_of(path)
    endings = [plain_name(part, "") for part in path.name.removeprefix(stem).split(".")]
    return ".".join([plain_name(stem, "table"), *filter(None, endings)])


def _asked(
    spec: DatasetSpec, folder: Path, ask: Ask | None
) -> tuple[DatasetSpec, Checked | InputError]:
    """Return the spec with the user's answers, and how the data set then fares.

    A table that no answer and no edit of a few rows can save is refused.
    """
    asked, config = set(), current_config()
    request = Request(folder, config=config.block_for(spec.kind))
    while True:
        outcome: Checked | InputError
        try:
            outcome = check_origin(described_origin(folder.name, spec, folder, None), request)
        except InputError as error:
            if error.problems is None and not isinstance(error, UnsettledError):
                raise
            outcome = error
        # One at a time, as an answer may settle or change the later questions.
        question = next((each for each in outcome.questions if each.text not in asked), None)
        if not (question and ask and (choice := ask(question))):
            return spec, outcome
        asked.add(question.text)
        spec = spec.answered(choice.answer)


def _write_draft(spec: DatasetSpec, folder: Path, outcome: Checked | InputError) -> None:
    plan = None
    with suppress(InputError):  # the outcome has it
        origin = described_origin(folder.name, spec, folder, None)
        if spec.kind != "equations" and len(origin.grids) == 1 and not origin.questions:
            plan = plan_of(origin.grids[0], spec, folder, spec.kind, Runner().of_file(""))
    if isinstance(outcome, QuestionError):
        outcome = QuestionError(outcome.questions, outcome.lead, "workflow")
    obstacle = worded(str(outcome), "workflow") if isinstance(outcome, InputError) else None
    text = draft_yaml(spec, plan, obstacle)
    (folder / SPEC_NAME).write_text(text, encoding="utf-8")
