"""The last steps on each row: columns that follow from others, and values that stand for none."""

import math

import numpy as np
import pyarrow as pa

from treemass.core.array_types import Ints, Mask
from treemass.core.doubts import Doubt
from treemass.core.problems import Problem, about
from treemass.core.runner import FileRunner
from treemass.core.vocabulary import BASAL_AREAS, COLUMNS, SIZE_COLUMNS, STEM_COLUMNS, STEM_SIZES
from treemass.schemas import inputs
from treemass.tables.cells import dates
from treemass.tables.cells.labels import whole_names
from treemass.tables.cells.not_data import DataRows
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import pattern, words
from treemass.tables.lexicon.headers import column_at
from treemass.tables.rows.plant_checks import dead_as_a_name, unmeasured, unticked
from treemass.tables.rows.reshape import StemRows, died_by

_M2_PER_HA = 10_000
_HIGHEST_BREAST_CM, _HIGHEST_BUTTRESS_CM = 140, 1000
_AREA_ROUNDING = 0.02
_LIGHTEST_WOOD_KG_M3 = 20
_OF_A_PLANT = ("species", "tree", "stem", "status", "component")
_POOLS = ("agb_kg", "bgb_kg", "total_kg")


class RowCompleter:
    def __init__(self, plan: ColumnPlan, role: str, runner: FileRunner, drops_values: bool) -> None:
        self._drops_values = drops_values
        self.plan, self.role, self.runner = plan, role, runner
        self._constants = {source.column for source in plan.sources if not source.positions}
        self._filled_down = {source.column for source in plan.sources if source.fill_down}

    def finish(self, block: StemRows, chunk: DataRows) -> Mask:
        """Complete the block in place, and return the rows that say nothing of any plant."""
        block.labels = whole_names(block.labels)
        self._place_by_height(block)
        self._place_basal_area(block)
        self._plot_area_from_sides(block)
        _multiply_hits(block)
        self._separate_classes(block)
        self._set_status_by_death(block)
        bare = self._bare_rows(block)
        if bare.any():
            bare &= ~np.isin(block.rows, self._said_unmeasured(chunk))
        self._drop_zeros(block)
        for name, message, positions in inputs.impossible_pairs(block.numbers):
            exceeds = np.isin(np.arange(len(block)), positions)
            if self._drops_values and name.startswith("crown"):
                self._report(block, exceeds, about("value_dropped", cause=message), name)
                block.numbers[name] = np.where(exceeds, np.nan, block.numbers[name])
            else:
                self._report(block, exceeds, about("size_over_whole").but(message), name)
        if self.role == "inventory":
            self._check_multipliers(block, bare)
            self.runner.hear(dead_as_a_name(block, self.plan))
            self.runner.hear(unticked(block, bare, self.plan))
        if self.role != "plots":
            self.runner.hear(unmeasured(block, bare, self.plan, self.role))
        return bare

    def _report(self, block: StemRows, rows: Mask, problem: Problem, name: str) -> None:
        if rows.any():
            self.runner.hear(block.doubt(problem, rows, name, self.plan))

    def _check_multipliers(self, block: StemRows, bare: Mask) -> None:
        if (counts := block.numbers.get("n_plants")) is not None:
            self._report(block, ~bare & (counts != counts.round()), about("bad_count"), "n_plants")
        if (density := block.numbers.get("wood_density_kg_m3")) is not None:
            # A plant's 0 is taken as no value, but a stand's volume needs one.
            is_given = (density > 0) | ("volume_m3_ha" in block.numbers)
            too_light = is_given & (density < _LIGHTEST_WOOD_KG_M3)
            self._report(block, too_light & ~bare, about("wood_too_light"), "wood_density_kg_m3")

    def _separate_classes(self, block: StemRows) -> None:
        """Undo the tags that made the classes of a tally's row the stems of one plant."""
        if any(source.stem and source.is_implied for source in self.plan.sources_of("n_plants")):
            block.labels = {
                n: text for n, text in block.labels.items() if n not in ("tree", "stem")
            }
            block.numbers["n_plants"] = np.nan_to_num(block.numbers["n_plants"])

    def _set_status_by_death(self, block: StemRows) -> None:
        """Replace `died` by each row's status at its own census."""
        if (died := block.labels.pop("died", None)) is None:
            return
        header, dated = self.plan.header_of("died"), died.matches(dates.ISO_TIME)
        self.runner.hear(
            died.doubt(about("death_not_dated"), died.filled() & ~dated, header, block.rows)
        )
        blank = Text.constant("", len(block))
        census = block.labels.get("census", blank)
        if (dated & ~census.matches(dates.ISO_TIME)).any():
            self.runner.hear(Doubt(about("death_without_census"), header))
        states = pa.array(["live", "dead"]).take(died_by(died, census)[dated].astype(int))
        block.labels["status"] = block.labels.get("status", blank).replaced(dated, states)

    def _place_by_height(self, block: StemRows) -> None:
        """Move each diameter or girth to the column for its own height of measurement."""
        numbers = block.numbers
        if "measured_at_cm" not in numbers:
            return
        heights = numbers["measured_at_cm"]
        movable: list[str] = [name for name in ("diameter_cm", "girth_cm") if name in numbers]
        if not movable:  # a DBH with its point of measurement beside it
            movable = [name for name in ("dbh_cm", "c130_cm") if name in numbers]
            heights = np.where(np.isnan(heights), 130, heights)
        # Above a buttress a diameter stands in for the DBH. A harvest would fit it as a true one.
        raised = (heights > _HIGHEST_BREAST_CM) & (heights < _HIGHEST_BUTTRESS_CM)
        raised &= self.role == "inventory" and bool(movable)
        heights = np.where(raised, 130, heights)
        for name in movable:
            values, is_girth = numbers.pop(name), name in ("girth_cm", "c130_cm")
            unplaced = ~np.isnan(values)
            for height in np.unique(heights[unplaced & (heights <= _HIGHEST_BREAST_CM)]):
                if target := column_at(float(height), is_girth):
                    over = math.pi if is_girth and COLUMNS[target].quantity == "diameter" else 1
                    here = unplaced & (heights == height)
                    others = numbers.get(target, np.full(len(block), np.nan))
                    numbers[target] = np.where(here & np.isnan(others), values / over, others)
                    unplaced &= ~here
            self._report(block, unplaced, about("unknown_height_of_measurement"), "measured_at_cm")
        if movable and numbers.keys().isdisjoint(STEM_SIZES):  # every row was refused
            numbers["dbh_cm"] = np.full(len(block), np.nan)
        written = numbers.pop("measured_at_cm")
        if raised.any():
            numbers["measured_at_cm"] = np.where(raised, written, np.nan)

    def _place_basal_area(self, block: StemRows) -> None:
        """Move each stand's basal area to the column for its height, as sites.csv gives that."""
        numbers = block.numbers
        if "basal_area_height_cm" in numbers and "basal_area_m2_ha" in numbers:
            heights = np.nan_to_num(numbers["basal_area_height_cm"], nan=130)
            heights[(heights >= 120) & (heights <= 140)] = 130
            unknown = ~np.isin(heights, list(BASAL_AREAS))
            self._report(block, unknown, about("unknown_basal_area_height"), "basal_area_height_cm")
            areas = numbers.pop("basal_area_m2_ha")
            for height in np.unique(heights[~unknown]):
                others = numbers.get(BASAL_AREAS[height], np.nan)
                numbers[BASAL_AREAS[height]] = np.where(heights == height, areas, others)
        numbers.pop("basal_area_height_cm", None)

    def _plot_area_from_sides(self, block: StemRows) -> None:
        numbers = block.numbers
        length, width, radius = (
            numbers.pop(f"plot_{side}_m", None) for side in ("length", "width", "radius")
        )
        areas_m2 = [] if length is None or width is None else [length * width]
        areas_m2 += [] if radius is None else [math.pi * radius**2]
        for area_ha in (area_m2 / _M2_PER_HA for area_m2 in areas_m2):
            given = numbers.get("plot_area_ha", np.full(len(block), np.nan))
            numbers["plot_area_ha"] = np.where(np.isnan(given), area_ha, given)
            differs = np.abs(given - area_ha) > _AREA_ROUNDING * area_ha
            self._report(block, differs, about("area_differs_from_sides"), "plot_area_ha")

    def _said_unmeasured(self, chunk: DataRows) -> Ints:
        """Return the rows whose size is `not measured` or the like. Their plot is not empty."""
        said = np.zeros(len(chunk.rows), bool)
        for at, source in self.plan.positions(text=False).items():
            if source.column in (*SIZE_COLUMNS, "diameter_cm", "girth_cm"):
                text = chunk.texts[at]
                said |= text.filled() & ~text.blanked(words("unmeasured")).filled()
        return chunk.rows[said]

    def _bare_rows(self, block: StemRows) -> Mask:
        bare = np.ones(len(block), bool)
        for name, values in block.numbers.items():
            if name in SIZE_COLUMNS or COLUMNS[name].quantity == "mass" or name.endswith("t_ha"):
                bare &= np.isnan(values) | (name in self._constants)
        says_empty, sizeless = np.zeros(len(block), bool), np.ones(len(block), bool)
        for name in block.numbers.keys() & set(SIZE_COLUMNS) - self._constants:
            sizeless &= ~(block.numbers[name] > 0)
        for name in block.labels.keys() & {"species", "tree"} if sizeless.any() else ():
            says_empty |= sizeless & block.labels[name].matches(pattern("no_plants"))
        for name in set(_OF_A_PLANT) & set(block.labels) - self._constants - self._filled_down:
            if bare.any():
                bare &= ~block.labels[name].filled()
        return bare | says_empty

    def _drop_zeros(self, block: StemRows) -> None:
        for name, values in block.numbers.items():
            if name in STEM_COLUMNS:
                gone = values == 0
                self._report(block, gone, about("zero_stem"), name)
                if self.role == "inventory":  # it weighs 0 kg, so a plot of seedlings still counts
                    continue
            elif name in ("height_m", "broken_height_m", "crown_diameter_m"):
                gone = values == 0
                self._report(block, gone, about("zero_size"), name)
            elif COLUMNS[name].quantity == "mass":
                gone = values < 0
                self._report(block, gone, about("negative_mass"), name)
                if name in _POOLS and self.role == "harvest":
                    self._report(block, values == 0, about("zero_mass"), name)
            else:
                continue
            if gone.any():
                block.numbers[name] = np.where(gone, np.nan, values)


def _multiply_hits(block: StemRows) -> None:
    """Give each count of a wedge its basal area: hits × factor. Half a hit is a borderline tree."""
    numbers = block.numbers
    is_counted = {"basal_area_factor", "n_plants", "basal_area_m2_ha"} <= numbers.keys()
    if is_counted and not numbers.keys() & set(STEM_SIZES):
        numbers["basal_area_m2_ha"] = numbers.pop("n_plants") * numbers["basal_area_factor"]
