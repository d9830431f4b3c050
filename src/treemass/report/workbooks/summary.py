"""A workbook's first sheet: the main figures under plain heads, rounded as the pages round them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from treemass.core.remedies import HOW_TO_ANSWER, caution_lines, question_lines
from treemass.report.stage import Stage
from treemass.report.wording import decimals_for

_WIDTHS = (38, 15, 15, 15, 15, 15)
_LINE_HEIGHT_PT = 15


@dataclass(frozen=True)
class Rounded:
    value: float
    decimals: int


SummaryCell = str | Rounded | None


@dataclass(frozen=True)
class SummarySection:
    """A row that ends in text may run on across the sheet, as a sentence does."""

    title: str
    rows: Sequence[Sequence[SummaryCell]]
    head: Sequence[str] = ()


def rounded(*values: float | None, decimals: int | None = None) -> list[SummaryCell]:
    """Return the values to one number of decimals; by default, for three digits of the first."""
    places = decimals_for(values[0] or 0) if decimals is None else decimals
    return [None if value is None else Rounded(round(value, places), places) for value in values]


def sentences(title: str, lines: Iterable[str | None]) -> SummarySection:
    return SummarySection(title, [[line] for line in lines if line])


def questions_and_reading(stage: Stage) -> tuple[SummarySection, SummarySection]:
    """Return the questions that unsettle a result, under its rival totals; and its reading."""
    about, lines = stage.summary, []
    for question in (each for each in about["questions"] if each["unsettles"]):
        lines += question_lines(question, stage.front)
    if lines:
        lines += [
            HOW_TO_ANSWER[stage.front],
            "The figures below hold only if the sheet was read rightly.",
        ]
    return sentences(about["headline"], lines), sentences(
        "How the sheet was read", about["reading"]
    )


def cautions(stage: Stage) -> list[str]:
    lines = [line for each in caution_lines(stage.summary, stage.front) for line in each]
    simulated = "These data are simulated, and describe no real trees."
    return [simulated, *lines] if stage.summary["simulated"] else lines


def write_summary(book: Any, title: str, sections: Sequence[SummarySection]) -> None:
    sheet = book.add_worksheet("summary")
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    for place, width in enumerate(_WIDTHS):
        sheet.set_column(place, place, width)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 16}))
    head = {"bold": True, "bottom": 1, "bg_color": "#eef2ee", "text_wrap": True}
    row = 0
    for section in (section for section in sections if section.rows):
        row += 2
        sheet.write_string(row, 0, section.title, book.add_format({"bold": True, "font_size": 12}))
        row += bool(section.head)
        for place, text in enumerate(section.head):
            is_figure = any(isinstance(cells[place], Rounded) for cells in section.rows)
            align = {"align": "right" if is_figure else "left"}
            sheet.write_string(row, place, text, book.add_format(head | align))
        for cells in section.rows:
            row += 1
            _write_row(book, sheet, row, cells)


def _write_row(book: Any, sheet: Any, row: int, cells: Sequence[SummaryCell]) -> None:
    wrapped, n_lines = book.add_format({"text_wrap": True, "valign": "top"}), 1
    for place, cell in enumerate(cells):
        if isinstance(cell, Rounded):
            digits = f"#,##0.{'0' * cell.decimals}".rstrip(".")
            look = book.add_format({"num_format": digits, "valign": "top"})
            sheet.write_number(row, place, cell.value, look)
        elif cell:
            width = _WIDTHS[place]
            if place == len(cells) - 1 and len(cell) > width and place < len(_WIDTHS) - 1:
                sheet.merge_range(row, place, row, len(_WIDTHS) - 1, "", wrapped)
                width = sum(_WIDTHS[place:])
            sheet.write_string(row, place, cell, wrapped)
            n_lines = max(n_lines, -(-len(cell) // width))
    sheet.set_row(row, n_lines * _LINE_HEIGHT_PT)  # a merged cell does not grow by itself
