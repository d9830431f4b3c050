"""A stage's folder as a page sees it: tables to show, and those that may be downloaded."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from treemass.core.remedies import Front
from treemass.equations.frames import from_frame
from treemass.equations.model import Equation
from treemass.report.reading import Row, read_csv, read_json

# Tables that repeat a data set's own rows or cells.
_OF_ROWS = {
    "fit": ("trees", "harvest", "components", "stands", "problems"),
    "estimate": ("stands", "trail", "problems"),
}


@dataclass(frozen=True)
class Stage:
    folder: Path
    summary: Row
    front: Front = "command"  # in whose words a remedy is given

    @classmethod
    def of(cls, folder: Path, front: Front = "command") -> "Stage":
        return cls(folder, read_json(folder / "summary.json"), front)

    @property
    def offered(self) -> list[str]:
        withheld = () if self.summary["redistribute"] else _OF_ROWS[self.summary["stage"]]
        return [name for name in self.summary["tables"] if name not in withheld]

    @cached_property
    def equations(self) -> dict[str, Equation]:
        """Return the equations of equations.csv by id."""
        cells = read_csv(self.folder / "equations.csv", as_text=True)
        return {equation.equation_id: equation for equation in from_frame(cells)}

    def read(
        self, name: str, columns: Collection[str] | None = None, scope: str | None = None
    ) -> pd.DataFrame:
        if name not in self.summary["tables"]:
            return pd.DataFrame()
        return read_csv(self.folder / f"{name}.csv", columns, scope=scope)

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """Return an estimate's totals by census: per hectare if it has areas, or else in tonnes."""
        return self.read("estate" if self.summary["has_plot_areas"] else "listed")

    def at_latest(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return the rows of the census that the summary leads with."""
        return rows[rows["census"].fillna("") == (self.summary["stock"]["census"] or "")]

    def link(self, name: str) -> str | None:
        return f"{name}.csv" if name in self.offered else None
