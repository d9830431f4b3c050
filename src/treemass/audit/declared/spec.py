"""The format of `checks.yaml`. docs/declaring-checks.md describes it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from treemass.audit.checks import PointsTo
from treemass.core.plain_yaml import did_you_mean, load_typed
from treemass.errors import InputError

FILE_NAME = "checks.yaml"
_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\})")


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Texts = Annotated[list[str], BeforeValidator(_as_list)]  # one text, or a list of them


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    def filled(self, look_up: Callable[[str], str | None]) -> Self:
        """Return a copy with each `$name` replaced, where `look_up` knows the name."""

        def fill(value: Any) -> Any:
            if isinstance(value, str):
                return _VARIABLE.sub(lambda m: _or(look_up(m[1] or m[2]), m[0]), value)
            if isinstance(value, dict):
                return {fill(key): fill(item) for key, item in value.items()}
            return [fill(item) for item in value] if isinstance(value, list) else value

        return self.model_validate(fill(self.model_dump(exclude_unset=True)))


def _or(text: str | None, otherwise: str) -> str:
    return otherwise if text is None else text


class TreesSpec(Section):
    """Which trees. A field that is not given stays as `equations.yaml`, or a rule, left it."""

    like: str | None = None  # the name of a sample to start from
    species: Texts = []
    sites: Texts = []
    where: dict[str, Texts] = {}
    unless: dict[str, Texts] = {}
    having: Texts = []
    per: Literal["plant", "stem", "stand"] = "plant"
    smallest: dict[str, float] = {}
    fitted_from: dict[str, float] = {}
    size: Texts = []
    among: "TreesSpec | None" = None
    public: bool | None = None
    caveat: str = ""


def _named_or_whole(value: Any) -> Any:
    return {"like": value} if isinstance(value, str) else value


Trees = Annotated[TreesSpec, BeforeValidator(_named_or_whole)]


class EquationRule(Section):
    """Changes to the checks that follow from `equations.yaml`. Later rules override earlier."""

    rows: Texts
    refit: bool | None = None
    trees: Trees | None = None
    x: str | None = None
    y: str | None = None
    statistics: dict[str, str | None] = {}  # by column
    method: str | None = None


class Entry(Section):
    kind: str
    rows: Texts = []  # the check is made once for each of these rows
    for_each: Annotated[list[dict[str, Texts]], BeforeValidator(_as_list)] = []
    method: str = ""
    route: str = Field("", pattern=r"^[\w${}]*$")
    cause: str = ""
    points_to: PointsTo | None = None
    hindsight: str = ""

    def repeats(self) -> Iterator[Self]:
        """Yield the entry once for each combination of the values in `for_each`."""
        for variables in self.for_each or [{}]:
            for values in product(*variables.values()):
                yield self.filled(dict(zip(variables, values, strict=True)).get)


class FormulaEntry(Entry):
    values: dict[str, str] = Field(min_length=1)
    exact: bool = False
    evidence: Literal["arithmetic", "printed_statistics"] = "arithmetic"


class SampleStatisticEntry(Entry):
    values: dict[str, str] = Field(min_length=1)
    trees: Trees = TreesSpec()


class RefitEntry(Entry):
    rows: Texts = Field(min_length=1)
    values: dict[str, str] = Field(min_length=1)
    trees: Trees | None = None
    x: str | None = None


class PrintedLineEntry(Entry):
    rows: Texts = Field(min_length=1)
    values: dict[str, str] = {}  # the row's own a, unless given
    trees: Trees | None = None
    route: str = Field("printed_line", pattern=r"^[\w${}]*$")


class MeansSpec(Section):
    x: str
    y: str


class AncovaEntry(Entry):
    values: dict[str, str] = Field(min_length=1)
    lines: Texts = []  # one selection, with a group in each row; or a selection for each group
    means: MeansSpec | None = None
    trees: Trees | None = None
    by: Texts = ["species"]
    x: str = "dbh_cm"
    y: str = "agb_kg"
    needs_every_tree: bool = False


class PoolingEntry(Entry):
    rows: Texts = Field(min_length=1)
    lines: Texts = Field(min_length=1)
    means: MeansSpec | None = None
    columns: Texts = []


class SharedSampleEntry(Entry):
    rows: Texts = Field(min_length=1)
    shares: Literal["sizes", "masses"]
    same: Texts = []
    against: Texts = []
    cv: str | None = None


class UncheckedEntry(Entry):
    needs: str
    values: Texts = []
    whole: Texts = []  # tables or figures


ENTRY_OF_KIND: dict[str, type[Entry]] = {
    "formula": FormulaEntry,
    "sample_statistic": SampleStatisticEntry,
    "refit": RefitEntry,
    "printed_line": PrintedLineEntry,
    "ancova": AncovaEntry,
    "pooling": PoolingEntry,
    "shared_sample": SharedSampleEntry,
    "unchecked": UncheckedEntry,
}


class ClaimNote(Section):
    """What was found on looking into some claims. The first note that has a thing to say wins."""

    claims: Texts = ["*"]  # patterns for the claim id, less the paper's key
    rows: Texts = []
    cause: str = ""
    points_to: PointsTo | None = None
    found_in: str = ""  # the note holds only for trees of data sets whose names start so
    hindsight: str = ""


class _File(Section):
    format_version: Literal[1]
    samples: dict[str, Any] = {}
    equations: list[Any] = []
    checks: list[Any] = []
    notes: list[Any] = []


@dataclass(frozen=True)
class ChecksFile:
    """A paper's `checks.yaml`. Each part is keyed by the words that name it in an error."""

    path: Path
    samples: dict[str, TreesSpec]
    rules: dict[str, EquationRule]
    entries: dict[str, Entry]
    notes: dict[str, ClaimNote]


_Section = TypeVar("_Section", bound=Section)


def load_checks_file(folder: Path) -> ChecksFile:
    """Return a paper's declared checks. A paper without the file has none."""
    path = folder / FILE_NAME
    whole = _validated(_File, load_typed(path) if path.exists() else {"format_version": 1}, path)

    def numbered(word: str, items: list[Any], model: type[_Section]) -> dict[str, _Section]:
        places = {f"{word} {number}": item for number, item in enumerate(items, start=1)}
        return {
            place: _validated(model, item, f"{path}, {place}") for place, item in places.items()
        }

    entries = {}
    for number, item in enumerate(whole.checks, start=1):
        kind = str(item.get("kind")) if isinstance(item, dict) else ""
        if kind not in ENTRY_OF_KIND:
            raise InputError(
                f"{path}, check {number}: `kind` must be one of {', '.join(ENTRY_OF_KIND)}."
                f"{did_you_mean(kind, ENTRY_OF_KIND)} Identities and reprints follow from "
                "equations.yaml, and need no entry."
            )
        place = f"check {number} ({kind})"
        entries[place] = _validated(ENTRY_OF_KIND[kind], item, f"{path}, {place}")
    return ChecksFile(
        path,
        {n: _validated(TreesSpec, s, f"{path}, sample {n}") for n, s in whole.samples.items()},
        numbered("equations, rule", whole.equations, EquationRule),
        entries,
        numbered("note", whole.notes, ClaimNote),
    )


def _validated(model: type[_Section], content: Any, place: object) -> _Section:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        keys, kind = [str(key) for key in faults[0]["loc"]], faults[0]["type"]
        if kind == "extra_forbidden":
            known = (model if len(keys) == 1 else TreesSpec).model_fields
            cause = f"`{'.'.join(keys)}` is not a key here.{did_you_mean(keys[-1], known)}"
        elif kind == "missing":
            cause = f"`{'.'.join(keys)}` is missing."
        elif kind == "model_type":
            cause = f"expected lines of `key: value`{''.join(f' under `{k}`' for k in keys[-1:])}."
        else:
            hint = " Put yes and no in quotes." * isinstance(faults[0]["input"], bool)
            cause = f"`{'.'.join(keys)}`: {faults[0]['msg']}.{hint}"
        raise InputError(f"{place}: {cause}") from error
