from pathlib import Path

import pytest
from inventory.made_up import LADDER, power

from treemass.core.answers import combined
from treemass.errors import InputError
from treemass.inventory.engine import Engine
from treemass.inventory.settings import EstimateSettings
from treemass.pipeline.stages.estimate import total_up
from treemass.tables.ingest import read_dataset

CASES = Path(__file__).parents[2] / "cases" / "sheets"
# kg = 0.1 DBH², or 0.05 D10², for any plant; and 5 t for each m² of a stand of poplar box.
EQUATIONS = [
    power("dbh", 0.1, x1_max=500),
    power("d10", 0.05, x1="d10_cm"),
    power("height", 0.5, x1="height_m"),
    power(
        "box",
        5,
        1,
        level="species",
        accepted_names="Eucalyptus populnea",
        x1="basal_area_m2_ha",
        per="stand",
        output_unit="t/ha",
    ),
]


@pytest.fixture
def sheet(tmp_path):
    """Return the path of a case by its name, or of a table whose lines are parted by ` / `."""

    def sheet(text):
        if "," not in text:
            return CASES / f"{text}.csv"
        path = tmp_path / "trees.csv"
        path.write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        return path

    return sheet


@pytest.fixture
def rows(sheet):
    return lambda text, **answers: read_dataset(sheet(text), "inventory", answers=answers).rows


@pytest.fixture
def errors(sheet):
    """Return the code, row and cell of each error for which a table is refused."""

    def errors(text, kind="inventory"):
        with pytest.raises(InputError) as caught:
            read_dataset(sheet(text), kind)
        found = caught.value.problems.query("severity == 'error'")
        return list(found[["code", "row", "value"]].itertuples(index=False, name=None))

    return errors


@pytest.fixture
def asked(sheet):
    """Return the codes of a table's questions, and the answers of one choice of each."""

    def asked(text, choice=0):
        with pytest.raises(InputError) as caught:
            read_dataset(sheet(text), "inventory")
        questions = caught.value.questions
        return [q.code for q in questions], combined(q.choices[choice].answer for q in questions)

    return asked


@pytest.fixture
def estimate(sheet):
    def estimate(text, answers=None, **settings):
        dataset = read_dataset(sheet(text), "inventory", answers=answers or {})
        engine = Engine(
            EQUATIONS, None, EstimateSettings(**({"draws": 0, "ladder": LADDER} | settings))
        )
        return total_up(dataset, engine, [engine.estimate_block(dataset.rows, dataset.plots)[1]])

    return estimate


@pytest.fixture
def caveats():
    return lambda result: {(c["on"], c["code"]): c["text"] for c in result.summary["caveats"]}
