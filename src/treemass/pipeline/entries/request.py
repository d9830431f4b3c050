"""What a user asks to have fitted or estimated. It is built before pandas is imported."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from treemass.core.settings import Settings
from treemass.locations import resource_dirs
from treemass.pipeline.inputs import SETTINGS_THAT_NAME_DATA, as_list, find_named
from treemass.tables.spec import SPEC_NAME

if TYPE_CHECKING:
    import pandas as pd

    from treemass.tables.dataset import Dataset

# The options that go to the reader. Every other option is a setting.
READING_OPTIONS = ("skip_bad_rows", "columns", "ignore", "answers")

# Called with the step, and the share of it that is done if that is known.
Progress = Callable[[str, float | None], None]
Block = TypeVar("Block", bound=Settings)


def quietly(step: str, share: float | None) -> None:
    """Report no progress."""


@dataclass(frozen=True)
class Request:
    """A table, and how to read and work on it.

    `source` is a frame, a table, a `dataset.yaml` or its folder, or a stored data set's folder.
    `options` are a command's flags or the API's keywords, and override the `dataset.yaml`.
    That in turn overrides `config`, which is one block of the workflow's config.
    """

    source: pd.DataFrame | Path
    options: Mapping[str, Any] = field(default_factory=dict)
    config: Mapping[str, Any] = field(default_factory=dict)
    progress: Progress = quietly

    @property
    def answers(self) -> dict[str, Any]:
        """Return the reader's options. One that is false or empty leaves the YAML's in force."""
        from treemass.core.answers import combined

        given = {key: self.options[key] for key in READING_OPTIONS if self.options.get(key)}
        answers = [given.pop("answers", {}), given]
        if area_ha := self.options.get("plot_area_ha"):  # the reader judges units and plots by it
            answers.append({"estimate": {"plot_area_ha": area_ha}})
        return combined(answers)

    def overrides(self, block: type[Settings]) -> dict[str, Any]:
        """Return the options that are plain settings, or that `block` does not know."""
        others = {*READING_OPTIONS, *(block.model_fields.keys() & SETTINGS_THAT_NAME_DATA)}
        overrides = {key: value for key, value in self.options.items() if key not in others}
        if overrides.get("equation"):
            overrides.setdefault("pins", {})  # one equation for every plant replaces the pins
        return overrides

    @property
    def stored_in(self) -> Path | None:
        """Return the source if it is a data set that the workflow has read and stored."""
        if isinstance(self.source, Path) and (self.source / "dataset.json").is_file():
            return self.source
        return None

    def load(self, *, with_rows: bool = True) -> Dataset:
        """Return the stored data set. If it has questions, its sheet is opened to try them on."""
        from treemass.tables.dataset import load_dataset
        from treemass.tables.origin import open_origin

        assert self.stored_in
        dataset = load_dataset(self.stored_in, with_rows=with_rows)
        if dataset.questions and (folder := resource_dirs("datasets", SPEC_NAME).get(dataset.name)):
            origin = open_origin(folder, None)
            if origin.sha256 == dataset.sha256:
                return replace(dataset, origin=replace(origin, spec=dataset.spec))
        return dataset

    def settings(self, block: type[Block], dataset: Dataset | None = None) -> Block:
        """Return the settings in force. Without a data set, this checks the options early."""
        settings = block.model_validate(self.config)
        if dataset is not None:
            own = getattr(dataset.spec, block.block)
            settings = settings.changed(own, f"{dataset.name}: {block.block}")
        return settings.changed(self.overrides(block))

    def named_data(self, key: str, settings: Settings) -> list[Any]:
        """Return what the option `key`, or else that setting, names: paths, frames or fits."""
        if given := as_list(self.options.get(key)):
            return find_all(given, key)
        names, folder = as_list(getattr(settings, key)), None
        if isinstance(self.source, Path) and names != as_list(self.config.get(key)):
            folder = self.source if self.source.is_dir() else self.source.parent
        return [find_named(name, folder, key) for name in names]


def find_all(given: object, key: str) -> list[Any]:
    """Return one or several sources as a list, with each name turned into its path."""
    return [
        find_named(each, None, key) if isinstance(each, str | PathLike) else each
        for each in as_list(given)
    ]
