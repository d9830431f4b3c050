"""A summary as plain text, for the console, the workflow and Python. It needs no pandas."""

from collections.abc import Mapping, Sequence
from typing import Any

from treemass.core.remedies import HOW_TO_ANSWER, Front, caution_lines, question_lines
from treemass.core.wording import aligned, counted, some_of

Summary = Mapping[str, Any]
_MOST_CAUTIONS, _MOST_PERIODS = 10, 5


def in_brief(summary: Summary, front: Front) -> str:
    """Return the headline with any question that unsettles it, the reading and the cautions."""
    return _joined([*_lead(summary, front), _cautions(summary, front)])


def in_full(summary: Summary, front: Front) -> str:
    figures = _estimate(summary) if summary["stage"] == "estimate" else _fit(summary)
    if not summary["settled"]:
        figures[0] = ["These figures hold only if the sheet was read rightly.", *figures[0]]
    unread = some_of(summary["unread_columns"], 30)
    last = [f"Columns that were not read: {unread}."] if unread else []
    return _joined([*_lead(summary, front), *figures, _cautions(summary, front), last])


def as_warning(summary: Summary) -> str:
    """Return the rival totals of an unsettled result and the heaviest caution, if it warns."""
    if not summary["n_problems"]["warning"] and not summary["n_problems"]["error"]:
        return ""
    first, *others = summary["caveats"]
    lead = summary["left_out"] if summary["settled"] else f"{summary['headline']}."
    more = f"Print the result to see {counted(len(others), 'more caution')}." if others else ""
    return " ".join(filter(None, [lead, first["text"], more]))


def _joined(paragraphs: Sequence[Sequence[str]]) -> str:
    return "\n\n".join("\n".join(filter(None, lines)) for lines in paragraphs if any(lines))


def _lead(summary: Summary, front: Front) -> list[list[str]]:
    simulated = " (simulated)" if summary["simulated"] else ""
    paragraphs = [[f"{summary['name']}{simulated}: {summary['headline']}.", summary["left_out"]]]
    paragraphs += [
        question_lines(each, front) for each in summary["questions"] if each["unsettles"]
    ]
    if any(each["unsettles"] and each["choices"] for each in summary["questions"]):
        paragraphs[-1].append(HOW_TO_ANSWER[front])
    return [*paragraphs, ["How the sheet was read:", *(f"  {line}" for line in summary["reading"])]]


def _cautions(summary: Summary, front: Front) -> list[str]:
    found = caution_lines(summary, front)
    lines = ["Cautions, the most important first:"] if found else []
    for first, *choices in found[:_MOST_CAUTIONS]:
        lines += [f"  * {first}", *(f"  {line}" for line in choices)]
    if n_more := len(found[_MOST_CAUTIONS:]):
        lines.append(f"  and {counted(n_more, 'more caution')}, which the report lists.")
    return lines


def with_limits(figure: Summary) -> str:
    return f"{figure['text']} ({figure['limits']})" if figure["limits"] else str(figure["text"])


def _estimate(summary: Summary) -> list[list[str]]:
    stock, earlier = summary["stock"], summary["earlier_stocks"]
    columns = {"t/ha": stock["per_ha"], f"t {stock['tonnes_in']}": stock["tonnes"]}
    columns = {unit: masses for unit, masses in columns.items() if masses}
    interval = " (95% interval)" if summary["settings"]["draws"] else ""
    rows = [[stock["census"] or "", *(unit + interval for unit in columns)]]
    for name, figure in next(iter(columns.values()), {}).items():
        cells = (with_limits(each[name]) if name in each else "" for each in columns.values())
        rows.append([figure["label"], *cells])
    over_time = []
    if n_more := len(earlier[:-_MOST_PERIODS]):
        over_time.append(f"The report has {counted(n_more, 'earlier census', 'earlier censuses')}.")
    for each in earlier[-_MOST_PERIODS:]:
        masses, unit = (each["per_ha"], "t/ha") if each["per_ha"] else (each["tonnes"], "t")
        if masses:
            over_time.append(f"CO2-e at {each['census']}: {with_limits(masses['co2e'])} {unit}")
    for change in summary["change"][-_MOST_PERIODS:]:
        over_time.append(
            f"Change in CO2-e, {change['from']} to {change['to']}, {change['covers']}:"
        )
        over_time += [f"  {with_limits(each)} {each['label']}" for each in change["co2e"].values()]
    basis = [*summary["basis"], summary["calibration"]["text"], *summary["limits"]]
    return [aligned(rows), over_time, basis]


def _fit(summary: Summary) -> list[list[str]]:
    shown = summary["overview"]
    return [[shown["model"], *aligned(shown["table"])], *([line] for line in shown["paragraphs"])]
