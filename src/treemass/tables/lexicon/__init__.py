"""The words that checks look for. The YAML files here define each term once, with examples.

A term is a list of `words`, which a whole cell must equal, or a regular expression, its `pattern`.
Either ignores case. In a pattern, `{name}` stands for another term, and line breaks are dropped.
The tests try every term on the examples that it `matches` and on those that it `misses`.
"""

import re
from functools import cache
from pathlib import Path
from typing import Any

from treemass.core.plain_yaml import load_mapping


@cache
def terms() -> dict[str, dict[str, Any]]:
    files = sorted(Path(__file__).parent.glob("*.yaml"))
    return {name: term for file in files for name, term in load_mapping(file).items()}


@cache
def words(name: str) -> tuple[str, ...]:
    return tuple(terms()[name]["words"])


@cache
def pattern(*names: str) -> str:
    """Return an expression that finds any of these terms. Python and Arrow read it alike."""
    whole = (f"^{_body(name)}$" if "words" in terms()[name] else _body(name) for name in names)
    return f"(?i:{'|'.join(whole)})"


def says(text: str, *names: str) -> bool:
    """Return whether the text has any of these terms."""
    return bool(re.search(pattern(*names), text))


def _body(name: str) -> str:
    if "words" in terms()[name]:
        return f"(?:{'|'.join(map(re.escape, words(name)))})"
    joined = terms()[name]["pattern"].replace("\n", "")
    return f"(?:{re.sub(r'[{]([a-z_]+)[}]', lambda other: _body(other[1]), joined)})"
