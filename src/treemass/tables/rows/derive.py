"""The last steps on each row: columns that follow from others, and values that stand for none."""

import math

import numpy as np
import pyarrow as pa

from treemass.core.array_types import Ints, Mask
from treemass.core.problems import FileProblems, Problem
from treemass.core.questions import Choice, reading
from treemass.core.vocabulary import BASAL_AREAS, COLUMNS, SIZE_COLUMNS, STEM_COLUMNS
from treemass.schemas import inputs
from treemass.tables.cells.convert import VALUE_DROPPED
from treemass.tables.cells.labels import whole_names
from treemass.tables.columns import spellings
from treemass.tables.columns.headers import column_at
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.designs.deaths import set_status_by_death
from treemass.tables.designs.factors import multiply_hits
from treemass.tables.designs.tallies import separate_classes
from treemass.tables.rows.not_data import DataRows
from treemass.tables.rows.reshape import StemRows

_M2_PER_HA = 10_000
_HIGHEST_BREAST_CM, _HIGHEST_BUTTRESS_CM = 140, 1000
_AREA_ROUNDING = 0.02
_LIGHTEST_WOOD_KG_M3 = 20
_OF_A_PLANT = ("species", "tree", "stem", "status", "component")
_POOLS = ("agb_kg", "bgb_kg", "total_kg")

NO_SIZE = Problem("no_size", "warning", "The row has no diameter or other measure of size.")
NO_DIAMETER = Problem("no_diameter", "warning", "The stem has no diameter or girth.")
_PART_OVER_WHOLE = Problem("size_over_whole", "error", "A crown, class or plot exceeds its whole.")
_BAD_COUNT = Problem("bad_count", "error", "A count of plants must be given, as a whole number.")
_WOOD_TOO_LIGHT = Problem(
    "wood_too_light", "error", "No wood is this light. If it is in g/cm3, say so in the header."
)
_DEAD_AS_NAME = Problem(
    "dead_as_name",
    "error",
    "This plant has `dead` for its name, but would count as live.",
)
_NOT_MARKED_ALIVE = Problem(
    "not_marked_alive", "error", "This plant is not marked as alive, but would count as live."
)
_UNKNOWN_HEIGHT = Problem(
    "unknown_height_of_measurement",
    "error",
    "The height of measurement (shown in cm) is missing, or is none of 0, 3, 10, 30, "
    "50 and 120 to 140 cm, or above that in an inventory. Check its unit, or "
    "translate it with a `lookup`.",
)
_UNKNOWN_BASAL_HEIGHT = Problem(
    "unknown_basal_area_height", "error", "This must be 0, 10, 30, 50 or 120 to 140 cm."
)
_AREA_DIFFERS = Problem(
    "area_differs_from_sides",
    "warning",
    "This area (shown in ha) was used, but the plot's sides or radius give another.",
)
_ZERO_STEM = Problem(
    "zero_stem", "note", "A size of 0 means that the plant is below the height of measurement."
)
_ZERO_SIZE = Problem("zero_size", "warning", "A size of 0 was read as missing.")
_NEGATIVE_MASS = Problem("negative_mass", "warning", "A negative mass was read as missing.")
_ZERO_MASS = Problem("zero_mass", "warning", "A mass of zero is left out of the fits.")


class RowCompleter:
    def __init__(
        self, plan: ColumnPlan, role: str, problems: FileProblems, drops_values: bool
    ) -> None:
        self._drops_values = drops_values
        self.plan, self.role, self.problems = plan, role, problems
        self._constants = {source.column for source in plan.sources if not source.positions}
        self._filled_down = {source.column for source in plan.sources if source.fill_down}

    def finish(self, block: StemRows, chunk: DataRows) -> Mask:
        """Complete the block in place, and return the rows that say nothing of any plant."""
        block.labels = whole_names(block.labels)
        self._place_by_height(block)
        self._place_basal_area(block)
        self._plot_area_from_sides(block)
        multiply_hits(block)
        separate_classes(block, self.plan)
        set_status_by_death(block, self.plan.header_of("died"), self.problems)
        bare = self._bare_rows(block)
        if bare.any():
            bare &= ~np.isin(block.rows, self._said_unmeasured(chunk))
        self._drop_zeros(block)
        for name, message, positions in inputs.impossible_pairs(block.numbers):
            exceeds = np.isin(np.arange(len(block)), positions)
            if self._drops_values and name.startswith("crown"):
                self._report(block, exceeds, VALUE_DROPPED.about(cause=message), name)
                block.numbers[name] = np.where(exceeds, np.nan, block.numbers[name])
            else:
                self._report(block, exceeds, _PART_OVER_WHOLE.but(message), name)
        if self.role == "inventory":
            self._check_multipliers(block, bare)
            self._refuse_dead_as_a_name(block)
            self._refuse_unticked(block, bare)
        if self.role != "plots":
            self._report_unmeasured(block, bare)
        return bare

    def _report(self, block: StemRows, rows: Mask, problem: Problem, name: str) -> None:
        if rows.any():
            values = pa.array(block.numbers[name][rows].round(6), from_pandas=True)
            self.problems.add_rows(problem, block.rows[rows], self.plan.header_of(name), values)

    def _check_multipliers(self, block: StemRows, bare: Mask) -> None:
        if (counts := block.numbers.get("n_plants")) is not None:
            self._report(block, ~bare & (counts != counts.round()), _BAD_COUNT, "n_plants")
        if (density := block.numbers.get("wood_density_kg_m3")) is not None:
            # A plant's 0 is taken as no value, but a stand's volume needs one.
            is_given = (density > 0) | ("volume_m3_ha" in block.numbers)
            too_light = is_given & (density < _LIGHTEST_WOOD_KG_M3)
            self._report(block, too_light & ~bare, _WOOD_TOO_LIGHT, "wood_density_kg_m3")

    def _refuse_dead_as_a_name(self, block: StemRows) -> None:
        if (species := block.labels.get("species")) is None:
            return
        unstated = species.matches(spellings.DEAD_IN_A_NAME)
        if "status" in block.labels:
            unstated &= ~block.labels["status"].filled()
        if unstated.any():
            header, cells = self.plan.header_of("species"), species.cells(unstated)
            self.problems.add_rows(_DEAD_AS_NAME, block.rows[unstated], header, cells)
            if self.plan.headers_of("species") == [header]:
                names = {header: cells.unique().to_pylist()}
                choices = [
                    Choice("They are dead", {"mark_dead": names}),
                    Choice("They are to be left out", {"leave_out": names}),
                ]
                self.problems.offer(
                    _DEAD_AS_NAME.but("What of the plants named as dead?"), header, choices
                )

    def _refuse_unticked(self, block: StemRows, bare: Mask) -> None:
        """Refuse a blank under a header such as `Alive`, where it more likely means no."""
        last = max(filter(None, (source.census for source in self.plan.sources)), default=None)
        if last:  # one status beside several censuses is blank at all but the last
            bare = bare | ~block.labels["census"].is_in([last])
        for source in self.plan.sources:
            if source.column == "status" and source.lookup.get("x") == "live" and not source.census:
                blank = ~block.labels["status"].filled() & ~bare
                self.problems.add_rows(_NOT_MARKED_ALIVE, block.rows[blank], source.header)
                if blank.any():
                    choices = [
                        reading(
                            f"It means {word}",
                            "status",
                            self.plan.origin_of("status", lookup={"": word}),
                        )
                        for word in ("dead", "live")
                    ]
                    problem = _NOT_MARKED_ALIVE.but(f"What does a blank mean in `{source.header}`?")
                    self.problems.offer(problem, source.header, choices)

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
            self._report(block, unplaced, _UNKNOWN_HEIGHT, "measured_at_cm")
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
            self._report(block, unknown, _UNKNOWN_BASAL_HEIGHT, "basal_area_height_cm")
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
            self._report(block, differs, _AREA_DIFFERS, "plot_area_ha")

    def _said_unmeasured(self, chunk: DataRows) -> Ints:
        """Return the rows whose size is `not measured` or the like. Their plot is not empty."""
        said = np.zeros(len(chunk.rows), bool)
        for at, source in self.plan.positions(text=False).items():
            if source.column in (*SIZE_COLUMNS, "diameter_cm", "girth_cm"):
                text = chunk.texts[at]
                said |= text.filled() & ~text.blanked(spellings.UNMEASURED).filled()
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
            says_empty |= sizeless & block.labels[name].matches(spellings.NO_PLANTS)
        for name in set(_OF_A_PLANT) & set(block.labels) - self._constants - self._filled_down:
            if bare.any():
                bare &= ~block.labels[name].filled()
        return bare | says_empty

    def _drop_zeros(self, block: StemRows) -> None:
        for name, values in block.numbers.items():
            if name in STEM_COLUMNS:
                gone = values == 0
                self._report(block, gone, _ZERO_STEM, name)
                if self.role == "inventory":  # it weighs 0 kg, so a plot of seedlings still counts
                    continue
            elif name in ("height_m", "broken_height_m", "crown_diameter_m"):
                gone = values == 0
                self._report(block, gone, _ZERO_SIZE, name)
            elif COLUMNS[name].quantity == "mass":
                gone = values < 0
                self._report(block, gone, _NEGATIVE_MASS, name)
                if name in _POOLS and self.role == "harvest":
                    self._report(block, values == 0, _ZERO_MASS, name)
            else:
                continue
            if gone.any():
                block.numbers[name] = np.where(gone, np.nan, values)

    def _report_unmeasured(self, block: StemRows, bare: Mask) -> None:
        if "component" in block.labels:  # a field sheet gives a tree's size on one of its rows
            return
        stems = [name for name in STEM_COLUMNS if name in block.numbers]
        if self.role == "harvest":  # collated harvests often have a height and no diameter
            stems = []
        sizes = stems or [name for name in SIZE_COLUMNS if name in block.numbers]
        lacking = ~bare
        for name in sizes:
            lacking &= np.isnan(block.numbers[name])
        problem = NO_DIAMETER if stems else NO_SIZE
        named = next((n for n in (*sizes, "diameter_cm", "girth_cm") if n in self.plan.columns), "")
        self.problems.add_rows(problem, block.rows[lacking], self.plan.header_of(named) or None)
