"""Write the manual's reference pages from the code: `python docs/build_reference.py`."""

import inspect
import json
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import typer
from pandera.pandas import DataFrameSchema
from pydantic.fields import FieldInfo

import treemass
from treemass.audit.settings import AuditSettings
from treemass.cli.main import app
from treemass.core.problems import Problem, known_problems
from treemass.core.settings import Settings
from treemass.core.vocabulary import READER_COLUMNS
from treemass.equations.components import COMPONENTS
from treemass.equations.forms import FORMS
from treemass.fitting.settings import FitSettings
from treemass.inventory.biomass.flags import Flag, name_of
from treemass.inventory.settings import ErrorSettings, EstimateSettings, Rung
from treemass.pipeline.workflow.config import Config
from treemass.schemas.by_name import SCHEMAS
from treemass.schemas.estimate_fields import FILES
from treemass.tables.spec import ColumnSpec, DatasetSpec, Download, JoinSpec, TableSpec

NOTICE = "<!-- Written by docs/build_reference.py. Edit the code, and run that. -->\n"
TYPES = {"text": "text", "float64": "number", "Int64": "count", "boolean": "yes or no"}
MOST_NAMED = 60
SETTINGS_BLOCKS = (
    ("Estimate", EstimateSettings, "Under `estimate:`. See [estimating](estimating.md)."),
    (
        "Errors",
        ErrorSettings,
        "Under `estimate: errors:`. See [intervals](methods-uncertainty.md).",
    ),
    ("A step of the ladder", Rung, "Each item of `estimate: ladder:`."),
    ("Fit", FitSettings, "Under `fit:`, or after `--set`. See [fitting](fitting.md)."),
    ("Audit", AuditSettings, "Under `audit:`, in the config only."),
    ("The config", Config, "The top level of [`config/config.yaml`](../config/README.md)."),
    ("A data set", DatasetSpec, "The top level of a [`dataset.yaml`](adding-data.md#datasetyaml)."),
    ("A table", TableSpec, "The top level of a `dataset.yaml`, or under `plots:` or `join:`."),
    ("A column", ColumnSpec, "Each entry of a table's `columns:`."),
    ("A joined table", JoinSpec, "Under `join:`. See [two files](fitting.md#two-files)."),
    ("A download", Download, "Under a table's `download:`."),
)


def page(title: str, lead: str, sections: Iterable[str]) -> str:
    return "\n".join([NOTICE, f"# {title}\n", textwrap.fill(lead, 100) + "\n", *sections])


def section(title: str, lead: str, heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"## {title}", "", lead]
    if heads:
        lines += ["", f"| {' | '.join(heads)} |", "|---" * len(heads) + "|"]
    for name, *cells in rows:
        escaped = (cell.replace("|", r"\|") for cell in cells)
        lines.append(f"| `{name}` | {' | '.join(escaped)} |")
    return "\n".join(lines) + "\n"


def commands_page() -> str:
    sections = []
    for name, command in typer.main.get_command(app).commands.items():
        rows = []
        for parameter in command.params:
            flag = parameter.opts[0] if parameter.param_type_name == "option" else ""
            notes = ["Required."] * parameter.required + ["May be repeated."] * parameter.multiple
            rows.append(
                (f"{flag} {parameter.metavar or ''}".strip(), " ".join([parameter.help, *notes]))
            )
        lead = f"{command.help}\n\n```sh\n{command.epilog.splitlines()[-1].strip()}\n```"
        sections.append(section(f"`treemass {name}`", lead, ("Argument", "Meaning"), rows))
    lead = (
        "`treemass COMMAND --help` prints the same, and `treemass --version` prints the version. "
        "A command exits with 2 if it refuses its input."
    )
    return page("Commands", lead, sections)


def shown_default(field: FieldInfo) -> str:
    """Return a setting's default as YAML writes it, or nothing if it is empty or a block."""
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True)
    items = default if isinstance(default, tuple) else (default,)
    if default in (None, (), {}) or isinstance(items[0], Settings):
        return ""
    return "`" + json.dumps(default).replace('"', "") + "`"


def settings_page() -> str:
    sections = []
    for title, block, lead in SETTINGS_BLOCKS:
        inherited = block.__base__.model_fields
        rows = [
            (field.alias or name, shown_default(field), field.description)
            for name, field in block.model_fields.items()
            if name not in inherited
        ]
        sections.append(section(title, lead, ("Key", "Default", "Meaning"), rows))
    lead = (
        "A flag overrides a data set's `dataset.yaml`, which overrides the workflow's config. "
        "In Python, the keys of `estimate:` and `fit:` are keywords of those functions. "
        "An unknown key is refused."
    )
    return page("Settings", lead, sections)


def docstring_as_markdown(docstring: str) -> str:
    """Return a NumPy-style docstring as Markdown, without the settings, which have their page."""
    summary, *parts = re.split(r"\n\n(.+)\n-{3,}\n", docstring)
    paragraphs = [summary]
    for heading, body in zip(parts[::2], parts[1::2], strict=True):
        if heading == "Other Parameters":
            paragraphs.append("The other keywords are the [settings](settings.md).")
            continue
        entries = re.findall(r"^(\S.*)\n((?: +.*\n?)+)", body, re.MULTILINE)
        listed = "\n".join(f"- `{name}`: {' '.join(text.split())}" for name, text in entries)
        paragraphs += [f"**{heading}**", listed or body]
    text = "\n\n".join(paragraphs).replace("Any of those below", "Any setting")
    return re.sub(r"docs/([\w-]+\.md)", r"[\1](\1)", text) + "\n"


def api_page() -> str:
    sections = []
    for name in filter(str.islower, treemass.__all__):
        function = getattr(treemass, name)
        parameters = inspect.signature(function).parameters.values()
        plain = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
        call = textwrap.fill(f"treemass.{name}{plain}", 88, subsequent_indent="    ")
        about = docstring_as_markdown(inspect.getdoc(function))
        sections.append(f"## `{name}`\n\n```python\n{call}\n```\n\n{about}")
    return page("Python functions", "[Using Python](python.md) has an example.", sections)


def meaning(problem: Problem) -> str:
    """Return a problem's message, with an ellipsis for each detail to be filled in."""
    text = re.sub(r"(?<!\{)\{\w+(![rs])?(:[^{} ]*)?\}", "…", problem.message)
    return text.replace("{{", "{").replace("}}", "}") if "{{" in text else text


def flags_page() -> str:
    known = sorted(known_problems().items())
    sections = [
        section(
            "Flags",
            "A plant's flags are in `trees.parquet`, and `flags.csv` counts them.",
            ("Flag", "Meaning"),
            ((name_of(flag), flag.meaning) for flag in Flag),
        ),
        section(
            "Problem codes",
            "The `code` of each row of [`problems.csv`](adding-data.md#problems). A code stays the "
            "same between releases. Its message and severity may change.",
            ("Code", "Severity", "Message"),
            ((problem.code, problem.severity, meaning(problem)) for _, problem in known),
        ),
    ]
    lead = "A flag qualifies one plant's estimate. A problem concerns a cell, a row or a table."
    return page("Flags and problem codes", lead, sections)


def table(name: str, schema: DataFrameSchema, earlier: dict[tuple[str, ...], str]) -> str:
    """Return a table's section. `earlier` has each row already defined, and its table's name."""
    new, shared = [], defaultdict(list)
    for column_name, column in schema.columns.items():
        about = column.metadata
        values = f". One of: {', '.join(about['allowed'])}" if about["allowed"] else ""
        row = (column_name, TYPES[str(column.dtype)], about["unit"], about["description"] + values)
        if earlier.setdefault(row, name) == name:
            new.append(row)
        else:
            shared[earlier[row]].append(f"`{column_name}`")
    lines = [f"{schema.description}."]
    for other, names in shared.items():
        listed = ", ".join(names) if len(names) <= MOST_NAMED else f"{len(names)} columns"
        lines.append(f"As in [`{other}`](#{other}): {listed}.")
    heads = ("Column", "Type", "Unit", "Meaning") if new else ()
    return section(f"`{name}`", "\n\n".join(lines), heads, new)


def dictionary_page() -> str:
    earlier: dict[tuple[str, ...], str] = {}
    sections = [
        section(
            "Files of an estimate",
            "The columns of `plots.csv` are under [`plot_totals`](#plot_totals), and those of "
            "`equations.csv` under [`equations_used`](#equations_used). The others go by name.",
            ("File", "Holds"),
            FILES.items(),
        ),
        *(table(name, schema(), earlier) for name, schema in SCHEMAS.items()),
        section(
            "Columns that only the reader takes",
            "It turns these into those of [`inventory`](#inventory). Common spellings and other "
            "units are [recognised](sheets.md) as well.",
            ("Column", "Unit", "Meaning"),
            ((c.name, c.unit, c.meaning) for c in READER_COLUMNS.values()),
        ),
        section(
            "Forms of equation",
            "A coefficient that is left out drops its term.",
            ("`form`", "Formula"),
            ((name, form.formula) for name, form in FORMS.items()),
        ),
        section(
            "What an equation predicts",
            "The parts of a plant, and the other things that have an equation.",
            ("`component`", "Meaning"),
            ((name, component.meaning) for name, component in COMPONENTS.items()),
        ),
    ]
    lead = (
        "Each table has a pandera schema, which `treemass.schema(name)` returns under the name of "
        "its section here. treemass validates its tables by these schemas, and parquet files "
        "carry each column's unit and description."
    )
    return page("Files and columns", lead, sections)


PAGES = {
    "commands.md": commands_page,
    "settings.md": settings_page,
    "api.md": api_page,
    "data-dictionary.md": dictionary_page,
    "flags.md": flags_page,
}

if __name__ == "__main__":
    for file_name, build in PAGES.items():
        Path(__file__).with_name(file_name).write_text(build(), encoding="utf-8")
