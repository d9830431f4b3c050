"""Tables in the layout of another program's export, which `exports.yaml` describes."""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from treemass.tables.columns.layout import header_key
from treemass.tables.lexicon.headers import meaning_of
from treemass.tables.spec import TableSpec


@dataclass(frozen=True)
class Export:
    name: str
    marks: list[str | list[str]]
    columns: dict[str, dict[str, Any]] = field(default_factory=dict)
    unless_found: dict[str, dict[str, Any]] = field(default_factory=dict)
    leave_out: dict[str, list[str]] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)
    grid: list[str] = field(default_factory=list)
    path_separator: str = ""

    def question_of(self, header: str) -> str:
        """Return a header without the groups that a form puts before it."""
        if not self.path_separator or meaning_of(header):
            return header
        return header.rpartition(self.path_separator)[2]


@cache
def known_exports() -> list[Export]:
    text = Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8")
    return [Export(**entry) for entry in yaml.safe_load(text)]


def _plain(header: str) -> str:
    return re.sub(r"[^a-z0-9]", "", header.lower())


def find_export(headers: list[str]) -> Export | None:
    present = set(map(_plain, headers))
    for export in known_exports():
        choices = ([mark] if isinstance(mark, str) else mark for mark in export.marks)
        if all(present & set(map(_plain, choice)) for choice in choices):
            return export
    return None


def with_export(table: TableSpec, export: Export, headers: list[str]) -> TableSpec:
    """Return the spec with the export's entries, for whatever the user has not named or ignored."""
    used = set(map(header_key, table.ignore))
    for column in table.columns.values():
        used |= set(map(header_key, column.every_header))
    free = {_plain(header): header for header in headers if header_key(header) not in used}

    def among(names: list[str]) -> list[str]:
        return [free[_plain(name)] for name in names if _plain(name) in free]

    found = {m.column for header in free.values() if (m := meaning_of(export.question_of(header)))}
    entries = export.columns | {k: v for k, v in export.unless_found.items() if k not in found}
    columns = {}
    for name, entry in entries.items():
        chosen = among(entry.get("from", []))[:1]
        if "join" in entry and among(entry["join"][-1:]):
            chosen = among(entry["join"])
        if chosen and name not in table.columns:
            columns[name] = {key: v for key, v in entry.items() if key != "join"} | {"from": chosen}
    leave_out = {h: marks for name, marks in export.leave_out.items() for h in among([name])}
    passed_over = [*export.ignore, *(h for e in export.columns.values() for h in e.get("from", []))]
    has_own_tags = "tree" in table.columns or bool(used & {"tag", "treeid"})
    ignore = among([*passed_over, *export.grid * (not has_own_tags)])
    return table.answered({"columns": columns, "leave_out": leave_out, "ignore": ignore})
