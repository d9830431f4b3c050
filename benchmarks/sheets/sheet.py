"""A generated sheet, and its true total, which owes nothing to treemass."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.random import Generator

EQUATION = "paul2013.t4.001"  # the one that `mass_kg` spells out
T = TypeVar("T")


@dataclass
class Sheet:
    rows: pd.DataFrame  # only the columns that have a header are written
    headers: dict[str, str]
    truth: float  # live mass above ground at the last visit: t/ha, or t where no area is known
    area_setting_ha: float | None = None
    is_harvest: bool = False
    title: str = ""
    footnote: str = ""
    layout: str = ""  # in words, to tell which kinds of sheet a check fails on
    headings: dict[int, str] = field(default_factory=dict)  # by the row that each stands above
    plants: pd.DataFrame = field(default_factory=pd.DataFrame)  # as `true_plants` gives them

    def add(self, name: str, header: str, values: object) -> None:
        """Add a column, in place of any other that has its header."""
        self.headers = {key: each for key, each in self.headers.items() if each != header}
        self.headers[name] = header
        self.rows[name] = values

    def write(self, path: Path) -> Path:
        cells = self.rows[list(self.headers)].astype(object).fillna("")
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            if self.title:
                writer.writerows([[self.title], []])
            writer.writerow(self.headers.values())
            for index, *row in cells.itertuples():
                if index in self.headings:
                    writer.writerow([self.headings[index]])
                writer.writerow(row)
            if self.footnote:
                writer.writerows([[], [self.footnote]])
        return path


def pick(random: Generator, options: Sequence[T]) -> T:
    return options[random.integers(len(options))]


def mass_kg(dbh_cm: pd.Series) -> pd.Series:
    return 0.1912 * dbh_cm**2.27


def true_plants(stems: pd.DataFrame) -> pd.DataFrame:
    """Return each plant's species at each visit, and the one diameter that its stems add up to."""
    squares = (stems["dbh_cm"] ** 2).groupby([stems[key] for key in ("visit", "plant", "species")])
    return np.sqrt(squares.sum()).reset_index()


def live_mass_t(stems: pd.DataFrame) -> float:
    """Return the mass of the live plants at the last visit."""
    live = stems[(stems["visit"] == stems["visit"].max()) & ~stems["is_dead"]]
    plant_dbh_cm = np.sqrt((live["dbh_cm"] ** 2).groupby(live["plant"]).sum())
    return float((mass_kg(plant_dbh_cm) * live.groupby("plant")["n_plants"].first()).sum() / 1000)


def drawn_for_each(keys: pd.Series, random: Generator, options: Sequence[object]) -> pd.Series:
    """Return one of the options for each row, the same for all rows that share a key."""
    return keys.map({key: pick(random, options) for key in keys.unique()})


def only_where_it_changes(labels: pd.Series, otherwise: str = "") -> pd.Series:
    return labels.astype(object).mask(labels == labels.shift(), otherwise)
