"""The problems in `core/problems` and the checks that raise them agree."""

import ast
from collections import Counter
from pathlib import Path
from string import Formatter

import pytest
import yaml

import treemass
from treemass.core.problems import SEVERITIES, known_problems
from treemass.inventory.biomass.flags import Flag

SOURCE = Path(treemass.__file__).parent
FILES = sorted((SOURCE / "core" / "problems").glob("*.yaml"))


@pytest.fixture(scope="module")
def nodes():
    """Every call and constant of the source, with its file."""
    return [
        (file.relative_to(SOURCE), node)
        for file in sorted(SOURCE.rglob("*.py"))
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call | ast.Constant)
    ]


@pytest.fixture(scope="module")
def calls(nodes):
    """The place, code and named details of each `about("code", ...)`."""
    found = [
        (f"{file}:{node.lineno}", node.args[0].value, {each.arg for each in node.keywords})
        for file, node in nodes
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "about"
        if isinstance(node.args[0], ast.Constant)
    ]
    assert found
    return found


def details_of(code):
    return {name for _, name, _, _ in Formatter().parse(known_problems()[code].message) if name}


def test_each_code_is_defined_once_and_has_one_severity():
    # A mapping that was loaded would hide a code that is twice in one file.
    entries = [each for file in FILES for each in yaml.compose(file.read_bytes()).value]
    counts = Counter(code.value for code, _ in entries)
    assert [code for code, n in counts.items() if n > 1] == []
    assert set(counts) == set(known_problems())
    for code, entry in entries:
        keys = [key.value for key, _ in entry.value if key.value != "qualifies"]
        assert len(keys) == 1 and keys[0] in SEVERITIES, code.value


def test_every_check_names_a_known_code(calls):
    assert [(where, code) for where, code, _ in calls if code not in known_problems()] == []


def test_a_check_that_gives_details_gives_all_that_its_message_needs(calls):
    lacking = {
        (where, code): details_of(code) - given
        for where, code, given in calls
        if given and None not in given  # None stands for `**details`
    }
    assert {call: names for call, names in lacking.items() if names} == {}


def test_every_code_is_used(nodes):
    used = {node.value for _, node in nodes if isinstance(node, ast.Constant)}
    used |= {name.lower() for name in Flag.__members__}
    assert sorted(set(known_problems()) - used) == []
