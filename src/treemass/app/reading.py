"""How a draft is read, as the page shows it: cells, columns, counts, and the open questions."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from treemass.app.drafts import Draft
from treemass.core.doubts import Doubt, accepting
from treemass.core.problems import about
from treemass.core.remedies import worded
from treemass.core.runner import Runner
from treemass.core.units import units_like
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.errors import InputError
from treemass.pipeline.commands.check import check_path
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.reading import measure_for
from treemass.pipeline.summary.weighing import is_unsettling, weigh
from treemass.tables.checks.names import name_choices
from treemass.tables.columns.layout import find_layout
from treemass.tables.columns.plan import ColumnPlan, numbered_headers
from treemass.tables.columns.planning import make_plan
from treemass.tables.origin import Origin, open_origin
from treemass.tables.sampling import Sample
from treemass.taxa.match import match_names

_FIRST_ROWS, _MOST_FAULTS, _MOST_NAMES = 6, 20, 20


@dataclass(frozen=True)
class SheetColumn:
    header: str
    meaning: str = ""  # its name in the vocabulary, if it is read
    unit: str = ""

    @property
    def units(self) -> list[str]:
        """Return the units that the column could be in."""
        return units_like(INPUT_COLUMNS[self.meaning].unit) if self.unit else []


@dataclass
class SheetView:
    columns: list[SheetColumn] = field(default_factory=list)
    rows: dict[int, list[str]] = field(default_factory=dict)  # by their numbers in the sheet
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    counts: str = ""  # empty if the sheet cannot be used as it stands
    summary: dict[str, Any] | None = None  # of an inventory's estimate
    questions: list[Doubt] = field(default_factory=list)
    faults: list[dict[str, object]] = field(default_factory=list)
    n_faults: int = 0
    refusal: str = ""

    def is_optional(self, question: Doubt) -> bool:
        return question.problem.severity != "error" and not is_unsettling(question.effect)

    def refuse(self, error: InputError) -> None:
        """Show an error: its questions, the cells at fault, or else its message."""
        self.counts, self.summary, self.questions = "", None, list(error.questions)
        if error.problems is not None and "severity" in error.problems:
            faults = error.problems.query("severity == 'error'").dropna(subset="row")
            shown = faults.head(_MOST_FAULTS).fillna({"column": "", "value": ""})
            self.faults, self.n_faults = shown.to_dict("records"), len(faults)  # type: ignore[assignment]
        self.refusal = "" if self.questions or self.faults else worded(str(error), "app")


def view_of(draft: Draft) -> SheetView:
    """Read the draft with its answers, and return all that the page shows of it."""
    view, species = SheetView(), pd.Series([], dtype="str")
    try:
        if draft.spec.kind == "inventory":
            result = run_estimate(draft.request(draws=0))
            view.summary, view.counts = result.summary, result.summary["headline"]
            view.questions = list(map(Doubt.from_dict, result.summary["questions"]))
            species = result.trees["species"]
        else:
            checked = check_path(draft.request())
            view.counts, view.questions = (
                checked.summary.partition(": ")[2],
                list(checked.questions),
            )
    except InputError as error:
        view.refuse(error)
    with suppress(InputError):  # the view has the reason
        origin = open_origin(draft.folder, None)
        plan = _show_cells(origin, view)
        is_asked = len(species) and "name_suggested" not in origin.spec.accept
        if is_asked and plan and (questions := _name_questions(species, plan)):
            measure = measure_for(draft.request(), origin)
            view.questions += weigh(questions, Sample.of(origin), measure)
    return view


def _show_cells(origin: Origin, view: SheetView) -> ColumnPlan | None:
    """Fill in the view's columns and rows, and return the plan if there is one."""
    grid, plan = origin.grids[0], None
    layout = find_layout(grid, origin.spec)
    with suppress(InputError):  # a question about the headers is open
        plan = make_plan(
            grid, origin.spec, origin.folder, origin.spec.kind, Runner().of_file(grid.name)
        )
    read = {at: source for source in (plan.sources if plan else ()) for at in source.positions}
    for at, header in enumerate(numbered_headers(layout.headers)):
        source = read.get(at)
        view.columns.append(SheetColumn(header, *(source.column, source.unit) if source else ()))
    numbers = {*range(layout.first_row, layout.first_row + _FIRST_ROWS)}
    numbers |= {fault["row"] for fault in view.faults if fault["file"] == grid.name}
    view.rows = {row: grid.head[row - 1] for row in sorted(numbers) if row <= len(grid.head)}
    view.sheet, view.sheets = grid.sheet, list(grid.other_sheets)
    return plan


def _name_questions(species: pd.Series, plan: ColumnPlan) -> list[Doubt]:
    """Return a question for each unknown name that is near some that are known."""
    near = match_names(species).query("match != 'ambiguous'").dropna(subset="suggestion")
    as_read = accepting("No, the names are right as they are", "name_suggested")
    return [
        Doubt(about("name_suggested", name=name), plan.header_of("species"), [as_read, *choices])
        for name, suggestion in near[["name", "suggestion"]].head(_MOST_NAMES).to_numpy()
        if (choices := name_choices(name, suggestion.split("; "), plan))
    ]
