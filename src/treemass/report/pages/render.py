"""Filling a template."""

import functools
import json
from collections import Counter
from collections.abc import Iterator
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from treemass import __version__
from treemass.core import remedies
from treemass.report import wording
from treemass.report.figures.draw import Drawing
from treemass.report.parts import formula

_FILTERS = (
    *(wording.number, wording.short, wording.percent, wording.share, wording.counted),
    *(wording.listed, wording.prose, wording.spoken, wording.sentence_case, wording.name_of),
    *(wording.place_name, wording.file_size),
    *(remedies.remedy, remedies.worded, remedies.cautions_of),
    *(formula.formula, formula.where, formula.correction, formula.sampled_range),
)


class Page(str):
    """A page's HTML, with the drawings that it shows, so that they can be saved as files too."""

    drawings: dict[str, Drawing]


def render(template: str, /, *, root: str | None, **content: object) -> Page:
    """Return a filled template. `root` is the path to the site's top, or None for a lone page."""
    html = template_environment().get_template(template).render(root=root, **content)
    page = Page(wording.printable(html) + "\n")
    page.drawings = named_drawings(content)
    return page


def named_drawings(content: object) -> dict[str, Drawing]:
    """Return the drawings among a page's content, by the names of their files."""
    times_named: Counter[str] = Counter()
    named = {}
    for drawing in _drawings_in(content):
        times_named[drawing.name] += 1
        number = times_named[drawing.name]
        named[drawing.name if number == 1 else f"{drawing.name}-{number}"] = drawing
    return named


def _drawings_in(content: object) -> Iterator[Drawing]:
    if isinstance(content, Drawing):
        yield content
    elif isinstance(content, list | dict):
        for part in content.values() if isinstance(content, dict) else content:
            yield from _drawings_in(part)


def embedded(content: object) -> Markup:
    """Return JSON that cannot close the script element which holds it."""
    text = json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


def _static(name: str) -> Markup:
    return Markup((files("treemass.report") / "static" / name).read_text(encoding="utf-8"))


@functools.cache
def template_environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("treemass.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        optimized=False,  # compiles in half the time, and a template is seldom filled twice
    )
    environment.filters |= {show.__name__: show for show in (*_FILTERS, embedded)}
    environment.globals |= {"static": _static, "version": __version__}
    environment.globals["how_to_answer"] = remedies.HOW_TO_ANSWER
    return environment
