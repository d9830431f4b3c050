"""Each term of the lexicon finds its examples and no counterexample, in Python and in Arrow."""

import re
from pathlib import Path

import pyarrow as pa
import pytest

from treemass.core.plain_yaml import load_mapping
from treemass.tables import lexicon
from treemass.tables.formats.text import matching

FOLDER = Path(lexicon.__file__).parent


@pytest.mark.parametrize("name", lexicon.terms())
def test_a_term_finds_what_it_should(name):
    matches, misses = (lexicon.terms()[name][key] for key in ("matches", "misses"))
    assert matches and misses
    examples, expected = [*matches, *misses], [True] * len(matches) + [False] * len(misses)
    assert [lexicon.says(text, name) for text in examples] == expected
    assert matching(pa.array(examples), lexicon.pattern(name)).tolist() == expected


def test_no_term_is_defined_twice():
    assert sum(len(load_mapping(file)) for file in FOLDER.glob("*.yaml")) == len(lexicon.terms())


def test_every_term_is_used():
    source = "".join(file.read_text("utf-8") for file in FOLDER.parents[1].rglob("*.py"))
    patterns = " ".join(term.get("pattern", "") for term in lexicon.terms().values())
    used = {*re.findall(r"""["'](\w+)["']""", source), *re.findall(r"\{(\w+)\}", patterns)}
    assert sorted(lexicon.terms().keys() - used) == []
