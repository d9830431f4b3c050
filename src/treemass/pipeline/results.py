"""What the Python API returns: a stage's result that can also save, plot and describe itself."""

import io
import tempfile
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from markupsafe import escape

from treemass.core.doubts import Doubt
from treemass.errors import InputError
from treemass.inventory.outputs.trees import POSITION
from treemass.pipeline.commands.output_folder import OutputFolder
from treemass.pipeline.sharding.tree_files import windows_of
from treemass.pipeline.stages import report
from treemass.pipeline.stages.estimate import EstimateResult, write_all
from treemass.pipeline.stages.fit import FitResult, write_fit
from treemass.pipeline.summary.text import in_full

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _Presented(ABC):
    summary: dict[str, Any]
    _inputs: tuple[Path, ...]  # which `save` never replaces
    _tables: ClassVar[str]  # those that the repr points to

    @property
    def settled(self) -> bool:
        """Return False if another reading of the sheet would move the result by over 10%."""
        return bool(self.summary["settled"])

    @property
    def questions(self) -> list[Doubt]:
        """Return the open questions, the heaviest first. Each one's first choice was taken."""
        return [Doubt.from_dict(question) for question in self.summary["questions"]]

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the files that the command writes, and return the path of `report.html`.

        Raises
        ------
        InputError
            If a file there that treemass did not write, or that was since edited, would be lost.
        """
        output = OutputFolder(Path(folder), self.summary["stage"], self._inputs)
        with output.writing() as scratch:
            self._write(scratch)
            page = report.write_standalone_report(scratch)
        return output.path / page.name

    def plot(self, name: str | None = None) -> "Figure":
        """Return one of the report's figures, as a matplotlib figure.

        Parameters
        ----------
        name
            That of its file in `figures/`, such as "mass-by-size". By default, the first figure.

        Raises
        ------
        InputError
            If there is no such figure. The message lists those that there are.
        """
        with tempfile.TemporaryDirectory() as scratch:
            self._write(Path(scratch))
            drawings = report.drawings_of(Path(scratch))
        name = name or next(iter(drawings), "")
        if name not in drawings:
            others = f"no figure `{name}`. There are: {', '.join(drawings)}"
            raise InputError(f"There is {others if drawings else 'nothing to plot'}.")
        figure = drawings[name].figure()
        # Until pyplot has been used, a notebook shows a figure only if it has this method.
        vars(figure)["_repr_png_"] = partial(_as_png, figure)
        return figure

    def __repr__(self) -> str:
        more = f"See {self._tables}, .problems, .plot() and .save(folder)."
        return f"{in_full(self.summary, 'python')}\n\n{more}"

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(repr(self))}</pre>'

    @abstractmethod
    def _write(self, folder: Path) -> None: ...


@dataclass(frozen=True, repr=False)
class InventoryEstimate(_Presented, EstimateResult):
    """An estimate: a DataFrame for each file of `treemass estimate`, and the dict `summary`."""

    _inputs: tuple[Path, ...] = ()
    _tables = ".trees, .plots, .estate, .listed"

    def _write(self, folder: Path) -> None:
        trees = self.trees.assign(**{POSITION: np.arange(len(self.trees))})
        write_all(windows_of(trees, len(trees)), lambda: self, folder)


@dataclass(frozen=True, eq=False, repr=False)
class HarvestFit(_Presented, FitResult):
    """A fit: the DataFrames `equations` and `problems`, and the dicts `tables` and `summary`."""

    _inputs: tuple[Path, ...] = ()
    _tables = '.equations, .tables["recommended"]'

    def _write(self, folder: Path) -> None:
        write_fit(self, folder)


def _as_png(figure: "Figure") -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=150)
    return picture.getvalue()
