"""What a header means: `Girth at 30 cm (mm)` is `c30_cm`, in millimetres."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from treemass.core import units
from treemass.core.vocabulary import COLUMNS, INPUT_COLUMNS
from treemass.tables.lexicon import says, spellings

_LONGEST_HEADER = 120
_BRACKET = "|"


@dataclass(frozen=True)
class Meaning:
    column: str
    unit: str | None = None
    stem: int | None = None
    census: str | None = None
    is_girth: bool = False  # of a column that holds diameters
    last_resort: bool = False
    yes_means: str | None = None


def _squashed(text: str) -> str:
    return re.sub(r"[^a-z0-9%]", "", text.lower())


def _table(listed: dict[str, str]) -> dict[str, str]:
    return {word: column for column, words in listed.items() for word in words.split()}


def _own_names() -> dict[str, str]:
    """Return each name in the vocabulary under its spelling without a unit."""
    names: dict[str, str] = {}
    for name, column in INPUT_COLUMNS.items():
        stem = _squashed(name).removesuffix(_squashed(column.unit))
        if stem not in _WITH_A_UNIT:
            names.setdefault(stem, name)
    return names


_WITH_A_UNIT = _table(spellings.WITH_A_UNIT)
_SPELLINGS = _own_names() | _table(spellings.SPELLINGS)
_LAST_RESORTS = _table(spellings.LAST_RESORTS)
_EXACT = {_squashed(name): name for name in INPUT_COLUMNS}

# word -> (is a girth, is at breast height)
_STEM_WORDS = {
    **dict.fromkeys(("d", "dia", "diam", "diameter", "diameters", "dob"), (False, False)),
    **dict.fromkeys(("dbh", "dbhob", "dbho"), (False, True)),
    **dict.fromkeys(("c", "g", "girth", "circ", "circum", "circumference"), (True, False)),
    **dict.fromkeys(("gbh", "gbhob", "cbh", "cbhob"), (True, True)),
}
_STEM_FILLERS = frozenset(
    {"stem", "tree", "trunk", "over", "bark", "overbark", "ob", "at", "height", "ht", "above"}
    | {"ground", "level", "agl", "breast", "bh", "basal", "base", _BRACKET}
)
_USUAL_HEIGHTS_CM = (0, 3, 10, 30, 50, 130, 137, 140)


def words_of(header: str, fillers: frozenset[str] = spellings.FILLERS) -> list[str]:
    """Return lower-case words and numbers, with a mark where a bracket opens."""
    text = unicodedata.normalize("NFKC", header)
    text = re.sub(r"\bMg(?=\b|_)", "t", text).replace('("', "(in").replace("@", " at ")
    text = re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z])", " ", text).lower()
    text = re.sub(r"\b([a-z])\.(?=[a-z]\b)", r"\1", re.sub(r"[(\[]", f" {_BRACKET} ", text))
    words = re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+|[%<>|]", text)
    return [
        word
        for word, following in zip(words, [*words[1:], ""], strict=False)
        if word not in fillers and not (word == "in" and units.unit_named(following))
    ]


def header_says(header: str, *terms: str) -> bool:
    """Return whether a header, as lower-case words, has any of these terms of the lexicon."""
    return says(" ".join(words_of(header)), *terms)


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    if len(header) > _LONGEST_HEADER or not any(map(str.isalpha, header)):
        return None
    in_full = "".join(words_of(header, frozenset())).replace(_BRACKET, "")
    if (
        found := _plain_meaning(words_of(header))
        or _exact_meaning(header)
        or _named_meaning(in_full)
    ):
        return found
    dated = re.search(r"(?<!\d)((?:19|20)\d\d)(?:[-_](\d\d)[-_](\d\d))?(?!\d)", header)
    if dated and (found := _plain_meaning(words_of(header.replace(dated[0], " ")))):
        varies = not INPUT_COLUMNS[found.column].is_text or found.column == "status"
        return replace(found, census="-".join(filter(None, dated.groups()))) if varies else None
    return None


def _exact_meaning(header: str) -> Meaning | None:
    name = _EXACT.get(_squashed(header)) if not re.search("[<>]", header) else None
    return Meaning(name, INPUT_COLUMNS[name].unit or None) if name else None


def _plain_meaning(words: list[str]) -> Meaning | None:
    if found := _stem_meaning(words) or _named_meaning("".join(words).replace(_BRACKET, "")):
        return found
    numbered = re.fullmatch(r"(?:stem)?(\D+?)(?:stem)?(\d\d?)(\D*)", "".join(words))
    found = numbered and _named_meaning((numbered[1] + numbered[3]).replace(_BRACKET, ""))
    if numbered and found and found.column == "height_m":
        return replace(found, stem=int(numbered[2]))
    return None


def _named_meaning(name: str) -> Meaning | None:
    if name in spellings.YES_MEANS:
        return Meaning("status", yes_means=spellings.YES_MEANS[name])
    for cut in range(len(name), 0, -1):
        stem, unit = name[:cut], units.unit_named(name[cut:])
        if cut < len(name) and not unit:
            continue
        if name == "area":  # without a unit it is as likely to be a district
            return None
        for table in (_SPELLINGS, _WITH_A_UNIT if unit else {}, _LAST_RESORTS):
            column = table.get(stem)
            if column and (not unit or units.ratio(unit, INPUT_COLUMNS[column].unit)):
                return Meaning(column, unit, last_resort=table is _LAST_RESORTS)
    return None


def _stem_meaning(words: list[str]) -> Meaning | None:
    """Read the header of a diameter or girth, with any height, unit and stem's number."""
    if words[-2:] == [_BRACKET, "g"]:  # grams, and not a girth
        return None
    words = [part for word in words for part in _unglued(word)]
    kinds = {_STEM_WORDS[word] for word in words if word in _STEM_WORDS}
    if len({is_girth for is_girth, _ in kinds}) != 1:
        return None
    is_girth = next(iter(kinds))[0]
    at_breast = any(breast for _, breast in kinds) or bool({"breast", "bh"} & set(words))
    height_cm, rest = _take_height(words, at_breast)
    rest = [word for word in rest if word not in _STEM_WORDS and word not in _STEM_FILLERS]
    numbers = [int(word) for word in rest if word.isdecimal() and len(word) < 3]
    written = {_length_unit(word) for word in rest if not (word.isdecimal() and len(word) < 3)}
    if None in written or len(written) > 1 or len(numbers) > 1:
        return None
    if at_breast and height_cm is not None and column_at(height_cm) != "dbh_cm":
        height_cm, at_breast = None, False  # `DBH at 30 cm` contradicts itself
    elif height_cm is None and (at_breast or "ground" in words):
        height_cm = 130 if at_breast else 0
    if height_cm is None and {"c", "g", "height", "ht"} & set(words):
        return None
    column = column_at(height_cm, is_girth) or ("girth_cm" if is_girth else "diameter_cm")
    over_pi = is_girth and INPUT_COLUMNS[column].quantity == "diameter"
    return Meaning(column, next(iter(written), None), next(iter(numbers), None), is_girth=over_pi)


def _unglued(word: str) -> list[str]:
    glued = re.fullmatch(r"(dbh|dbhob|gbh|cbh|girth|diam|diameter|ob)(cm|mm|m|in)", word)
    return list(glued.groups()) if glued and word not in _STEM_WORDS else [word]


def _length_unit(word: str) -> str | None:
    unit = units.unit_named(word)
    return unit if unit and units.ratio(unit, "cm") else None


def _take_height(words: list[str], at_breast: bool) -> tuple[float | None, list[str]]:
    """Return the height of measurement in cm, if a number gives one, and the other words."""
    n_units = sum(_length_unit(word) is not None for word in words)
    for at, word in enumerate(words):
        before = words[at - 1] if at else ""
        if not word[0].isdecimal() or before == "stem" or re.fullmatch(r"(19|20)\d\d", word):
            continue
        number, unit = float(word), _length_unit(words[at + 1]) if words[at + 1 :] else None
        is_stem_number = at_breast and word.isdecimal() and number < 100 and before != "at"
        if is_stem_number:
            continue
        if number in _USUAL_HEIGHTS_CM and not (unit and (before == "at" or n_units > 1)):
            return number, words[:at] + words[at + 1 :]
        if unit and (before == "at" or n_units > 1 or number >= 15 or "." in word):
            times, over = units.ratio(unit, "cm") or (1, 1)
            return round(number * times / over, 1), words[:at] + words[at + 2 :]
        if "." in word or number >= 15:
            return round(number * (100 if "." in word else 1), 1), words[:at] + words[at + 1 :]
    return None, words


def column_at(height_cm: float | None, is_girth: bool = False) -> str | None:
    """Return the column for a height of measurement. Breast height is 1.2 to 1.4 m."""
    if height_cm is None:
        return None
    standard = 130 if 120 <= height_cm <= 140 else round(height_cm, 1)
    found = {c.quantity: c.name for c in COLUMNS.values() if c.measured_at_cm == standard}
    return (found.get("girth") if is_girth else None) or found.get("diameter")


def unit_written(text: str, like: str) -> str | None:
    """Return a unit of the same kind as `like` that ends a header or stands in its brackets."""
    words = words_of(text)
    groups = " ".join(words).split(_BRACKET)[1:]
    endings = ["".join(words[-size:]) for size in (4, 3, 2, 1) if not _is_a_height(words, size)]
    for candidate in (*reversed(groups), *endings):
        if (unit := units.unit_named(candidate)) and units.ratio(unit, like):
            return unit
    return None


def _is_a_height(words: list[str], unit_size: int) -> bool:
    before = ["", "", *words[:-unit_size]]
    return before[-2] == "at" or "." in before[-1]
