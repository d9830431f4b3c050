"""Answers to questions about a table, and the flags that spell them.

An answer is a piece of `dataset.yaml`, such as `{"columns": {"dbh_cm": "Diameter"}}`. The same
answer can be given as flags, as the API's `answers`, or at a prompt.
"""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from treemass.core.plain_yaml import load_value, one_line
from treemass.errors import InputError

Answer = Mapping[str, Any]
_MODIFIERS = ("unit", "lookup", "otherwise", "fill_down")


def flags_of(answer: Answer) -> str:
    """Return an answer as it is typed after a command."""
    flags = []
    for key, value in answer.items():
        if key == "ignore":
            flags += [f"--ignore {_for_shell(header)}" for header in value]
        elif key in ("columns", "units"):
            flags += [f"--{key[:-1]} {_pair(name, each)}" for name, each in value.items()]
        else:
            flags.append(f"--answer {_pair(key, value)}")
    return " ".join(flags)


def answer_of_flags(
    column: Sequence[str] = (),
    ignore: Sequence[str] = (),
    unit: Sequence[str] = (),
    answer: Sequence[str] = (),
) -> dict[str, Any]:
    """Return what the flags of these names say. It is the inverse of `flags_of`."""
    answers: list[Answer] = [{"ignore": [header]} for header in ignore]
    answers += [{"columns": _parsed("--column", text, "dbh_cm=Diameter")} for text in column]
    answers += [{"units": _parsed("--unit", text, "DBH=mm")} for text in unit]
    return combined([*answers, *(_parsed("--answer", text, "dates=day_first") for text in answer)])


def _parsed(flag: str, text: str, example: str) -> dict[str, Any]:
    name, _, value = text.rpartition("=") if flag == "--unit" else text.partition("=")
    if not name.strip() or not value.strip():
        raise InputError(f"{flag} {text}: give a name and a value, as in {flag} {example}.")
    return {name.strip(): load_value(value.strip(), flag)}


def combined(answers: Iterable[Answer]) -> dict[str, Any]:
    """Return several answers as one. Lists add up, and otherwise the later answer holds."""
    whole: dict[str, Any] = {}
    for answer in answers:
        for key, new in answer.items():
            old: Any = whole.get(key)
            are_mappings = isinstance(old, Mapping) and isinstance(new, Mapping)
            if key == "columns" and are_mappings:
                whole[key] = old | {name: _column(old.get(name), new[name]) for name in new}
            elif key in ("ignore", "missing", "as_read", "accept", "girths") and old:
                whole[key] = [*_as_list(old), *_as_list(new)]
            elif key in ("leave_out", "mark_dead") and are_mappings:
                whole[key] = old | {h: [*_as_list(old.get(h, [])), *_as_list(new[h])] for h in new}
            elif are_mappings:
                whole[key] = combined([old, new])
            else:
                whole[key] = new
    return whole


def _column(old: object, new: object) -> object:
    """Return the new origin of a column. Two lookups of one header add up."""
    if not isinstance(old, Mapping) or not isinstance(new, Mapping):
        return new
    same = all(_as_list(old.get(key)) == _as_list(new[key]) for key in new if key not in _MODIFIERS)
    return combined([old, new]) if same else new


def _as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _pair(name: str, value: object) -> str:
    if isinstance(value, str) and value[:1] in "[{":
        value = [value]  # or it would be read as YAML
    return f"{_for_shell(name)}={_for_shell(value if isinstance(value, str) else one_line(value))}"


def _for_shell(text: str) -> str:
    """Return text as one word of a command. Double quotes work in every shell, Windows's too."""
    if re.fullmatch(r"[\w./-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
