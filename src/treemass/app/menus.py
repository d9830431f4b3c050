"""From the menus of meanings and units above a sheet's columns to answers."""

from collections.abc import Mapping, Sequence

from treemass.app.reading import SheetColumn
from treemass.core.doubts import Choice, ignoring, reading
from treemass.core.vocabulary import INPUT_COLUMNS


def with_menus(
    choices: list[Choice], columns: Sequence[SheetColumn], form: Mapping[str, str]
) -> list[Choice]:
    """Return the answers once the menus that were changed have had their say.

    The form has `meaning-N` and `unit-N` for the column at each position N.
    """
    meanings = [form.get(f"meaning-{at}", column.meaning) for at, column in enumerate(columns)]
    changed = {c.header: new for c, new in zip(columns, meanings, strict=True) if new != c.meaning}
    kept = [each for each in choices if not any(_names(each.answer, header) for header in changed)]
    kept += [ignoring(f"`{h}` is not read", h) for h, meaning in changed.items() if not meaning]
    for name in filter(INPUT_COLUMNS.__contains__, dict.fromkeys(changed.values())):
        headers = [
            c.header for c, meaning in zip(columns, meanings, strict=True) if meaning == name
        ]
        key = "stems" if headers[1:] and not INPUT_COLUMNS[name].is_text else "from"
        label = f"`{'`, `'.join(headers)}`: {INPUT_COLUMNS[name].meaning}"
        kept.append(reading(label, name, {key: headers}))
    for at, column in enumerate(columns):
        unit = form.get(f"unit-{at}", column.unit)
        if unit != column.unit and column.header not in changed:
            kept.append(Choice(f"`{column.header}` is in {unit}", {"units": {column.header: unit}}))
    return kept


def _names(answer: object, header: str) -> bool:
    """Return whether an answer says anything of the column with this header."""
    if isinstance(answer, Mapping):
        by_header = (answer.get(key, ()) for key in ("units", "leave_out", "mark_dead"))
        return any(header in each for each in by_header) or _names(list(answer.values()), header)
    if isinstance(answer, list):
        return any(_names(part, header) for part in answer)
    return answer == header
