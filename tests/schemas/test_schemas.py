"""Each schema takes the table that treemass makes, and refuses it once it is spoilt."""

import numpy as np
import pandas as pd
import pyarrow.parquet as parquet
import pytest
from pandera.errors import SchemaErrors

import treemass
from treemass.errors import InvalidResultError
from treemass.inventory import engine
from treemass.locations import resources_dir
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.request import Request
from treemass.schemas.by_name import SCHEMAS
from treemass.tables.dataset import save_dataset
from treemass.tables.ingest import read_dataset
from treemass.tables.lexicon.spellings import WORDS

DATASETS = resources_dir() / "datasets"
INVENTORY = DATASETS / "example_inventory"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("estimate")
    run_estimate(Request(INVENTORY), folder)
    save_dataset(read_dataset(INVENTORY), folder / "stored")
    return folder


@pytest.fixture(scope="module")
def tables(out):
    renamed = {"plots": "plot_totals", "equations": "equations_used"}
    return {renamed.get(path.stem, path.stem): pd.read_csv(path) for path in out.glob("*.csv")} | {
        "trees": pd.read_parquet(out / "trees.parquet"),
        "inventory": pd.read_parquet(out / "stored/rows.parquet"),
        "plots": pd.read_parquet(out / "stored/plots.parquet"),
        "harvest": read_dataset(DATASETS / "example_harvest").rows,
        "equations": treemass.catalogue(),
        "catalogue": treemass.catalogue(),
    }


def refusals(name, table):
    with pytest.raises(SchemaErrors) as caught:
        treemass.schema(name).validate(table, lazy=True)
    return " ".join(caught.value.failure_cases["check"].astype(str))


def test_the_files_as_written_meet_their_schemas(tables):
    for name, table in tables.items():
        assert len(treemass.schema(name).validate(table, lazy=True)) == len(table)


@pytest.mark.parametrize(
    ("name", "column", "value", "expected"),
    [
        ("inventory", "dbh_cm", -3, "cannot be negative"),
        ("inventory", "dbh_cm", 2000, "impossible"),
        ("inventory", "status", "sick", "one of: live, dead"),
        ("inventory", "plot_area_ha", 1e6, "larger than its stratum"),
        ("harvest", "agb_kg", -1, "mass cannot be negative"),
        ("plots", "plot_area_ha", 0, "above zero"),
        ("equations", "form", "cubic", "one of"),
        ("equations", "x1_min", 1e6, "starts above its end"),
        ("catalogue", "duplicate_of", "nobody.t1.001", "no id of the catalogue"),
        ("trees", "dead_agb_kg", -1, "not negative"),
        ("trees", "agb_kg", np.inf, "finite"),
        ("trees", "bgb_kg", 1e6, "miss their total"),
        ("trees", "stem_kg", 1e6, "outweighs"),
        ("plot_totals", "agb_t_ha_lo", 1e6, "outside its interval"),
        ("sites", "agb_share_generic", 1.2, "between 0 and 1"),
        ("strata", "co2e_t_hi", 0, "outside its interval"),
        ("estate", "n_trees", None, "not_nullable"),
        ("listed", "total_t", 1e6, "miss their total"),
        ("change", "co2e_change_t_ha_lo", 1e6, "outside its interval"),
        ("uncertainty", "scope", "continent", "one of"),
        ("species", "n_live_trees", 1.5, "coerce_dtype"),
        ("problems", "severity", "fatal", "one of"),
    ],
)
def test_a_spoilt_value_is_refused(tables, name, column, value, expected):
    table = tables[name].astype({column: object})
    table.loc[0, column] = value
    assert expected in refusals(name, table)


def test_a_repeated_row_is_refused_wherever_rows_have_a_key(tables):
    for name in tables.keys() - {"harvest", "stands", "problems"}:
        assert "An earlier row has the same" in refusals(name, pd.concat([tables[name]] * 2)), name


@pytest.mark.parametrize("name", SCHEMAS)
def test_every_schema_describes_its_columns_and_refuses_a_foreign_table(name):
    assert all(column.description for column in treemass.schema(name).columns.values())
    assert refusals(name, pd.DataFrame({"colour": ["red"], "plot_area_ha": [-1.0]}))


def test_a_users_own_frame_may_have_whole_numbers_and_further_columns():
    stems = pd.DataFrame({"plot": [1, 2], "dbh_cm": [10, 20], "observer": ["AB", "CD"]})
    assert treemass.schema("inventory").validate(stems)["plot"].tolist() == ["1", "2"]


def test_the_schema_allows_the_words_that_the_reader_gives():
    columns = treemass.schema("inventory").columns
    for name, words in WORDS.items():
        assert set(columns[name].metadata["allowed"]) == set(words)


def test_a_fault_of_ours_stops_the_estimate_and_writes_nothing(monkeypatch, tmp_path):
    real = engine.trees_and_stands

    def spoilt(*arguments, **options):
        trees, stands = real(*arguments, **options)
        return trees.assign(agb_kg=-trees["agb_kg"]), stands

    monkeypatch.setattr(engine, "trees_and_stands", spoilt)
    with pytest.raises(InvalidResultError, match="row 2, column `agb_kg`"):
        run_estimate(Request(INVENTORY), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("file", "column", "unit"),
    [("trees.parquet", "agb_kg", b"kg"), ("stored/rows.parquet", "dbh_cm", b"cm")],
)
def test_parquet_files_carry_units_and_descriptions(out, file, column, unit):
    fields = parquet.read_schema(out / file)
    assert fields.field(column).metadata[b"unit"] == unit
    assert all(field.metadata[b"description"] for field in fields)


def test_the_text_of_trees_reads_back_as_plain_text(tables):
    assert tables["trees"]["species"].dtype == "str"
