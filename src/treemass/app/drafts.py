"""A sheet that is open in the app: a scratch data set, and the answers given about it so far."""

import shutil
import tempfile
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import IO, Any

from treemass.core.answers import Answer, combined
from treemass.core.doubts import Choice
from treemass.core.plain_yaml import one_line
from treemass.errors import InputError
from treemass.pipeline.commands.add import add, copy_dataset, plain_file_name, plain_name
from treemass.pipeline.commands.run import start_project
from treemass.pipeline.entries.request import Request
from treemass.pipeline.workflow.config import current_config
from treemass.tables.origin import open_origin, stem_of
from treemass.tables.spec import SPEC_NAME, DatasetSpec, load_spec, write_spec

DATASETS = Path("resources", "datasets")
_REPLACED = Path("resources", "replaced")
# These say what a data set is. Every other key of its YAML is an answer, which can be taken back.
_ABOUT = {"kind", "title", "file", "download", "credit", "licence", "redistribute", "simulated"}
_ABOUT |= {"notes", "paper"}
_KEYS_WITH_PARTS = ("columns", "units", "estimate", "fit")


@dataclass
class Draft:
    folder: Path  # named as the data set will be, since a fit's ids hold that name
    about: dict[str, Any]
    choices: list[Choice] = field(default_factory=list)
    calibrates: str | None = None  # the id of the inventory for which these trees were felled

    @classmethod
    def of_upload(cls, content: IO[bytes], file_name: str, scratch: Path) -> "Draft":
        """Return a draft of a file as received. Of its name, only letters and digits are used."""
        received = Path(file_name)
        path = scratch / plain_name(stem_of(received)) / plain_file_name(received)
        path.parent.mkdir()
        with path.open("wb") as copy:
            shutil.copyfileobj(content, copy)
        if path.suffix in (".yaml", ".yml"):
            raise InputError(f"{path.name} is not a sheet. Choose a CSV file or a workbook.")
        about = {"kind": open_origin(path, None).spec.kind, "title": stem_of(received)}
        return cls(path.parent, about | {"file": path.name}).answered([])

    @classmethod
    def of_dataset(cls, source: Path, name: str, scratch: Path) -> "Draft":
        """Return a draft that is a copy of a data set."""
        spec = load_spec(source)
        copy_dataset(spec, source, scratch / name)
        about, answers = {}, list[Answer]()
        for key, value in spec.model_dump(mode="json", exclude_defaults=True).items():
            if key in _ABOUT:
                about[key] = value
            elif key in _KEYS_WITH_PARTS:
                answers += [{key: {part: each}} for part, each in value.items()]
            else:
                answers += [{key: [v]} for v in value] if key == "ignore" else [{key: value}]
        choices = [Choice(one_line(answer)[1:-1], answer) for answer in answers]
        return cls(scratch / name, about).answered(choices)

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def spec(self) -> DatasetSpec:
        return self._spec_with(self.choices)

    def answered(self, choices: list[Choice]) -> "Draft":
        """Make these the answers, and return the draft. If they are not valid, nothing changes."""
        write_spec(self._spec_with(choices), self.folder)
        self.choices = choices
        return self

    def _spec_with(self, choices: list[Choice]) -> DatasetSpec:
        answers = combined([self.about, *(choice.answer for choice in choices)])
        return DatasetSpec(kind=self.about["kind"]).answered(answers)

    def rename(self, name: str) -> None:
        if name != self.name:  # a data set of the project keeps a name that is not plain
            self.folder = self.folder.rename(self.folder.with_name(plain_name(name)))

    def request(self, **options: Any) -> Request:
        """Return what the workflow will be asked of this data set, with further `options`."""
        return Request(self.folder, options, current_config().block_for(self.spec.kind))

    def save(self, replace: bool) -> Path | None:
        """Add the data set to the current project. Return where one that it replaced is kept."""
        if not Path("Snakefile").exists():
            start_project(Path())
        target = DATASETS / self.name
        if not (replace and target.exists()):
            add([self.folder], Path(), self.name)
            return None
        kept = next(p for n in count(1) if not (p := _REPLACED / f"{self.name}-{n}").exists())
        with tempfile.TemporaryDirectory(prefix=".adding", dir=DATASETS.parent) as staging:
            added = add([self.folder], Path(staging), self.name)
            kept.parent.mkdir(exist_ok=True)
            target.rename(kept)
            added.folder.rename(target)
        return kept


def project_datasets() -> dict[str, DatasetSpec | InputError]:
    """Return each data set of the current project by name, or why its YAML cannot be read."""
    found: dict[str, DatasetSpec | InputError] = {}
    for path in sorted(DATASETS.glob(f"[!.]*/{SPEC_NAME}")):
        try:
            found[path.parent.name] = load_spec(path)
        except InputError as error:
            found[path.parent.name] = error
    return found
