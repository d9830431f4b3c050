"""`dataset.yaml`: what a data set is, where its files are, and how to read them."""

import codecs
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Literal, Self

import yaml
from pydantic import BeforeValidator, ConfigDict, Field, field_validator, model_validator

from treemass import locations
from treemass.core import units
from treemass.core.answers import Answer, combined
from treemass.core.plain_yaml import did_you_mean, load_mapping
from treemass.core.problems import known_problems
from treemass.core.settings import Settings
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.errors import InputError

SPEC_NAME = "dataset.yaml"
Kind = Literal["harvest", "inventory", "equations"]


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Texts = Annotated[tuple[str, ...], BeforeValidator(_listed)]


class _Keys(Settings):
    model_config = ConfigDict(serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _blank_is_not_given(cls, content: object) -> object:
        if not isinstance(content, dict):
            return content
        known = cls.known_keys()
        return {key: v for key, v in content.items() if v is not None or key not in known}


class Download(_Keys):
    """A public file, pinned to one commit of a GitHub repository."""

    repository: str = Field(
        pattern=r"^\w[\w.-]*/\w[\w.-]*$", description="On GitHub, as `owner/name`"
    )
    commit: str = Field(pattern=r"^[0-9a-f]{40}$", description="The commit's full hash")
    path: str = Field(description="The file's path in the repository")
    sha256: str = Field(pattern=r"^[0-9a-f]{64}$", description="The file's hash")
    folder: str = Field(
        pattern=r"^\w[\w.-]*$", description="Where to keep it, under `TREEMASS_DATA`"
    )

    @field_validator("path")
    @classmethod
    def _stays_inside(cls, path: str) -> str:
        if "\\" in path or {"", ".", ".."} & set(path.split("/")):
            raise ValueError("must be a path inside the repository, without `..`.")
        return path

    @property
    def local_path(self) -> Path:
        return locations.public_data_dir() / self.folder / PurePosixPath(self.path).name


class ColumnSpec(_Keys):
    """Where one column of the vocabulary comes from. A header is matched whatever its case."""

    headers: Texts = Field(
        (),
        alias="from",
        description="A header, or for a label a list to join. `Type#2` is the second `Type`, and "
        '`"#5"` a fifth column that has no header',
    )
    sum: Texts = Field((), description="Headers to add up. It is missing if a part is")
    mean: Texts = Field((), description="Headers to average, passing over blanks")
    stems: Texts = Field((), description="A header for each stem")
    censuses: dict[str, Texts] = Field(
        default_factory=dict,
        description="A header, or a list of stems, for each census: `{1998: G98, 2003: G03}`",
    )
    value: str | None = Field(None, description="One value for every row")
    name_of: Literal["file", "sheet", "heading"] | None = Field(
        None, description="`file`, `sheet` or `heading`, whose name is the value"
    )
    unit: str | None = Field(None, description="Unit of the cells, whatever the header says")
    lookup: dict[str, str | None] | str | None = Field(
        None, description="Replacements, as a mapping or a file of two columns: code, then meaning"
    )
    otherwise: str | None = Field(
        None, description="For a label, what any filled cell that `lookup` lacks stands for"
    )
    fill_down: bool = Field(False, description="A blank means the same as the cell above")

    @property
    def every_header(self) -> list[str]:
        by_census = (header for headers in self.censuses.values() for header in headers)
        return [*self.headers, *self.sum, *self.mean, *self.stems, *by_census]

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        sources = self.headers, self.sum, self.stems, self.censuses, self.value, self.name_of
        if [bool(source) for source in (*sources, self.mean)].count(True) != 1:
            keys = "`from`, `sum`, `mean`, `stems`, `censuses`, `value` and `name_of`"
            raise ValueError(f"give exactly one of {keys}.")
        return self


def _spelt_out(column: object) -> object:
    return {"from": column} if isinstance(column, str | list) else column


class TableSpec(_Keys):
    """One table, in one file or several, and whatever about it cannot be detected."""

    file: Texts = Field((), description="A file, or a list of files in any formats")
    download: Download | None = Field(None, description="A public file, in place of `file`")
    sheet: Texts = Field((), description="A worksheet, or a list")
    encoding: str | None = Field(None, description="Such as `mac_roman`")
    delimiter: str | None = Field(None, description='Such as `";"` or `tab`')
    decimal: Literal[".", ","] | None = Field(None, description='`"."` or `","`')
    dates: Literal["day_first", "month_first"] | None = Field(
        None, description="`day_first` or `month_first`"
    )
    header_row: int | None = Field(None, ge=1, le=1000, description="Row number of the header")
    last_row: int | None = Field(None, ge=2, description="Rows after this one are not read")
    missing: Texts = Field((), description="Further words for no value")
    columns: dict[str, Annotated[ColumnSpec, BeforeValidator(_spelt_out)]] = Field(
        default_factory=dict,
        description="Our name, then your header or the keys of a column. Other headers are still "
        "matched by their spelling",
    )
    ignore: Texts = Field((), description="Headers to pass over without remark")
    # These go by the user's headers, so they hold however the columns are read.
    as_read: Texts = Field((), description="Headers that are read rightly, so need no question")
    girths: Texts = Field((), description="Headers that name a diameter, but hold girths")
    units: dict[str, str] = Field(
        default_factory=dict,
        description="The unit of a header: `{DBH: mm}`. It overrides any other",
    )
    leave_out: dict[str, Texts] = Field(
        default_factory=dict,
        description="Cells that mark a row to leave out: `{Notes: [not surveyed]}`",
    )
    mark_dead: dict[str, Texts] = Field(
        default_factory=dict,
        description="Cells that mark a plant as dead: `{Notes: [tree is dead]}`",
    )
    accept: Texts = Field((), description="Codes of questions whose first choice is the right one")

    def answered(self, answer: Answer) -> Self:
        """Return a checked copy that has an answer's keys as well."""
        own = self.model_dump(mode="json", exclude_defaults=True)
        return self.checked(combined([own, answer]), "options") if answer else self

    @field_validator("accept")
    @classmethod
    def _are_codes(cls, codes: tuple[str, ...]) -> tuple[str, ...]:
        if unknown := [code for code in codes if code not in known_problems()]:
            raise ValueError(f"`{unknown[0]}` is not the code of any question.")
        return codes

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str) -> str:
        try:
            b"    ".decode(name, errors="replace")
        except (LookupError, ValueError):
            raise ValueError(f"`{name}` is not an encoding; try utf-8 or cp1252.") from None
        return codecs.lookup(name).name

    @field_validator("delimiter")
    @classmethod
    def _is_one_character(cls, delimiter: str) -> str:
        character = {"tab": "\t", "\\t": "\t", "space": " "}.get(delimiter, delimiter)
        if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
            raise ValueError('must be one character, such as ";", or `tab`.')
        return character

    @field_validator("columns")
    @classmethod
    def _are_in_the_vocabulary(cls, columns: dict[str, ColumnSpec]) -> dict[str, ColumnSpec]:
        for name, column in columns.items():
            _check_column(name, column)
        return columns


def _check_column(name: str, column: ColumnSpec) -> None:
    if name not in INPUT_COLUMNS:
        hint = did_you_mean(name, INPUT_COLUMNS) or " Write `our_name: Your header`."
        if units.unit_named(name.rpartition("_")[2]):
            hint += " A column in another unit keeps our name: give its `unit` as well."
        raise ValueError(f"`{name}` is not a column that treemass knows.{hint}")
    known = INPUT_COLUMNS[name]
    if known.is_text and (column.unit or column.sum or column.mean or column.stems):
        raise ValueError(f"`{name}` is text, so it takes no `unit`, `sum`, `mean` or `stems`.")
    if not known.is_text and len(column.headers) > 1:
        raise ValueError(f"`{name}` has several headers: put them under `stems` or `sum`.")
    if column.unit and not units.ratio(units.unit_named(column.unit) or column.unit, known.unit):
        choices = ", ".join(units.units_like(known.unit))
        raise ValueError(f"`{column.unit}` is not a unit of `{name}`; use one of: {choices}.")


class JoinSpec(TableSpec):
    """A second table of the same plants. Its headers are then read as the first table's are."""

    key: Texts = Field(
        (), description="Headers that both tables have; by default, those of places and tags"
    )

    @model_validator(mode="after")
    def _only_says_where(self) -> Self:
        if (
            self.columns
            or self.ignore
            or self.units
            or self.leave_out
            or self.mark_dead
            or self.girths
        ):
            raise ValueError("name its headers at the top level, with those of the first table.")
        if len(self.file) + bool(self.download) + len(self.sheet[1:]) > 1:
            raise ValueError("give one file or sheet to join.")
        if not (self.file or self.download or self.sheet):
            raise ValueError("give its `file`, or its `sheet` in the same workbook.")
        return self


class DatasetSpec(TableSpec):
    format_version: int = Field(1, description="Version of this file's format")
    kind: Kind = Field(description="`harvest`, `inventory` or `equations`")
    title: str | None = Field(None, description="Shown with the results")
    credit: str | None = Field(None, description="Whose data these are")
    licence: str | None = Field(None, description="Their licence")
    redistribute: bool = Field(True, description="Whether the rows may be passed on")
    simulated: bool = Field(False, description="The trees are not real")
    notes: str | None = Field(None, description="Any other text for the results")
    paper: Texts = Field((), description="Keys of the papers whose trees a harvest holds")
    ingest_only: bool = Field(
        False, description="Validate it and offer it to the audit, but do not fit or estimate"
    )
    skip_bad_rows: bool = Field(False, description="Go on without the rows that have errors")
    strict: bool = Field(False, description="Refuse an unsettled estimate or fit")
    plots: TableSpec | None = Field(
        None, description="The table of plots: a file, or a table's keys"
    )
    join: JoinSpec | None = Field(None, description="A second table of the same plants")
    fit: dict[str, Any] = Field(
        default_factory=dict, description="Settings that override the config's"
    )
    estimate: dict[str, Any] = Field(
        default_factory=dict, description="Settings that override the config's"
    )

    @field_validator("format_version")
    @classmethod
    def _is_this_format(cls, version: int) -> int:
        if version != 1:
            raise ValueError("this release of treemass reads version 1; upgrade it.")
        return version

    @field_validator("plots", "join", mode="before")
    @classmethod
    def _may_be_a_file_name(cls, table: object) -> object:
        return {"file": table} if isinstance(table, str) else table


def load_spec(path: Path) -> DatasetSpec:
    """Read and validate a `dataset.yaml`, or the one in the folder `path`."""
    path = path / SPEC_NAME if path.is_dir() else path
    spec = DatasetSpec.checked(load_mapping(path, typed_keys=("fit", "estimate")), str(path))
    if bool(spec.file) == bool(spec.download):
        raise InputError(f"{path}: give either `file: <the table's name>` or `download:`.")
    if spec.plots and not (spec.plots.file or spec.plots.download or spec.plots.sheet):
        raise InputError(f"{path}: plots: give its `file`, or its `sheet` in the same workbook.")
    return spec


def write_spec(spec: DatasetSpec, folder: Path) -> None:
    """Write the `dataset.yaml` of a scratch folder, without comments."""
    content = {"format_version": 1, **spec.model_dump(mode="json", exclude_defaults=True)}
    folder.mkdir(exist_ok=True)
    text = yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
    (folder / SPEC_NAME).write_text(text, encoding="utf-8")


def table_files(table: TableSpec, folder: Path) -> list[Path]:
    return [table.download.local_path] if table.download else [folder / f for f in table.file]


def tables_of(spec: DatasetSpec) -> list[TableSpec]:
    return [table for table in (spec, spec.plots, spec.join) if table]


def data_files(spec: DatasetSpec, folder: Path) -> list[Path]:
    """Return every file that reading the data set opens, other than its `dataset.yaml`."""
    paths = []
    for table in tables_of(spec):
        paths += table_files(table, folder)
        lookups = (column.lookup for column in table.columns.values())
        paths += [folder / lookup for lookup in lookups if isinstance(lookup, str)]
    return list(dict.fromkeys(paths))
