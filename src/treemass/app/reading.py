"""How a draft is read, as the page shows it: cells, columns, counts, and the open questions."""

from contextlib import suppress
from dataclasses import dataclass, field

import pandas as pd

from treemass.app.drafts import Draft
from treemass.core.answers import Answer, combined
from treemass.core.problems import Problem, describe
from treemass.core.questions import Question
from treemass.core.units import units_like
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.core.wording import counted
from treemass.errors import InputError
from treemass.pipeline.commands.check import check_path
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.stages.estimate import EstimateResult, above_ground_in_words
from treemass.tables.checks.names import name_choices
from treemass.tables.columns.layout import find_layout
from treemass.tables.columns.plan import ColumnPlan, numbered_headers
from treemass.tables.columns.planning import make_plan
from treemass.tables.origin import open_origin
from treemass.taxa.match import match_names

_FIRST_ROWS, _MOST_FAULTS, _MOST_NAMES = 6, 20, 20
_MOST_CHOICES_TRIED, _MOST_ROWS_TRIED = 16, 1_000  # each try is a whole estimate
_UNKNOWN_NAME = Problem("name_suggested", "warning", "`{name}` is not a name that treemass knows.")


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
    needs_area: bool = False
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    effects: dict[tuple[int, int], str] = field(default_factory=dict)  # by question and choice
    faults: list[dict[str, object]] = field(default_factory=list)
    n_faults: int = 0
    refusal: str = ""

    def refuse(self, error: InputError) -> None:
        """Show an error: its questions, the cells at fault, or else its message."""
        self.counts, self.questions = "", list(error.questions)
        if error.problems is not None and "severity" in error.problems:
            faults = error.problems.query("severity == 'error'").dropna(subset="row")
            shown = faults.head(_MOST_FAULTS).fillna({"column": "", "value": ""})
            self.faults, self.n_faults = shown.to_dict("records"), len(faults)  # type: ignore[assignment]
        self.refusal = "" if self.questions or self.faults else str(error)


def view_of(draft: Draft) -> SheetView:
    """Read the draft with its answers, and return all that the page shows of it."""
    view, result = SheetView(), None
    try:
        view.counts, view.questions, result = _outcome(draft, {})
    except InputError as error:
        view.refuse(error)
    with suppress(InputError):  # the view has the reason
        plan, n_rows = _show_cells(draft, view)
        if result is not None and plan is not None:
            view.needs_area = not result.summary["has_plot_areas"]
            asked = result.problems["code"].isin([each.code for each in view.questions])
            view.warnings = describe(result.problems[~asked], ["error", "warning"], first=1)
            view.questions += _name_questions(result.trees["species"], plan)
        if n_rows <= _MOST_ROWS_TRIED:
            view.effects = _effects(draft, view)
    return view


def _outcome(draft: Draft, answer: Answer) -> tuple[str, list[Question], EstimateResult | None]:
    """Return the counts and total in words, the doubts that stop nothing, and any estimate."""
    checked = check_path(draft.folder, answers=answer)
    if draft.spec.kind != "inventory":
        return checked.summary.partition(": ")[2], list(checked.questions), None
    result = run_estimate(draft.request(answers=answer, draws=0))
    about = result.summary
    n_censuses = len(about["censuses"])
    counts = [
        *(counted(about[f"n_{name}s"], name) for name in ("site", "plot")),
        f"{n_censuses} censuses" if n_censuses > 1 else "1 census",
        *(counted(about["n_trees"], "plant"), counted(about["n_stems"], "stem")),
    ]
    words = f"{', '.join(counts)}; above ground, {above_ground_in_words(result)}"
    return words, list(checked.questions), result


def _effects(draft: Draft, view: SheetView) -> dict[tuple[int, int], str]:
    """Return what each choice leads to, with the first choice of every other open question."""
    places = [(q, c) for q, each in enumerate(view.questions) for c in range(len(each.choices))]
    effects, skip = {}, {"skip_bad_rows": True} if view.faults else {}
    for q, c in places[:_MOST_CHOICES_TRIED]:
        others = view.questions[:q] + view.questions[q + 1 :]
        answers = [each.choices[0].answer for each in others if each.problem.severity == "error"]
        try:
            effects[q, c] = _outcome(
                draft, combined([skip, *answers, view.questions[q].choices[c].answer])
            )[0]
        except InputError as error:
            effects[q, c] = "leads to a further question" if error.questions else "leaves an error"
    return effects


def _show_cells(draft: Draft, view: SheetView) -> tuple[ColumnPlan | None, int]:
    """Fill in the view's columns and rows. Return the plan, and how many rows were looked at."""
    origin = open_origin(draft.folder, None)
    grid, plan = origin.grids[0], None
    layout = find_layout(grid, origin.spec)
    with suppress(InputError):  # a question about the headers is open
        plan = make_plan(grid, origin.spec, origin.folder, origin.spec.kind)
    read = {at: source for source in (plan.sources if plan else ()) for at in source.positions}
    for at, header in enumerate(numbered_headers(layout.headers)):
        source = read.get(at)
        view.columns.append(SheetColumn(header, *(source.column, source.unit) if source else ()))
    numbers = {*range(layout.first_row, layout.first_row + _FIRST_ROWS)}
    numbers |= {fault["row"] for fault in view.faults if fault["file"] == grid.name}
    view.rows = {row: grid.head[row - 1] for row in sorted(numbers) if row <= len(grid.head)}
    view.sheet, view.sheets = grid.sheet, list(grid.other_sheets)
    return plan, len(grid.head)


def _name_questions(species: pd.Series, plan: ColumnPlan) -> list[Question]:
    """Return a question for each unknown name that is near some that are known."""
    near = match_names(species).query("match != 'ambiguous'").dropna(subset="suggestion")
    return [
        Question(_UNKNOWN_NAME.about(name=name), "", plan.header_of("species"), choices)
        for name, suggestion in near[["name", "suggestion"]].head(_MOST_NAMES).to_numpy()
        if (choices := name_choices(name, suggestion.split("; "), plan))
    ]
