"""Files of format version 1 open whole, and give the values worked out here independently."""

import shutil
import subprocess
import sys
from math import exp, log, sqrt
from pathlib import Path

import pandas as pd
import pytest

import treemass
from treemass.core.plain_yaml import load_mapping
from treemass.pipeline.workflow.config import Config
from treemass.tables.ingest import read_dataset

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")]


V1 = Path(__file__).with_name("v1")
DATASETS = V1 / "project" / "resources" / "datasets"

# 8, 25 and 200 kg at 5, 10 and 20 cm: evenly spaced in ln x, so the ends give the slope.
SLOPE = log(200 / 8) / log(4)
INTERCEPT = log(8 * 25 * 200) / 3 - SLOPE * log(10)
SNOWDON = (8 + 25 + 200) / (exp(INTERCEPT) * (5**SLOPE + 10**SLOPE + 20**SLOPE))


def ironbark_kg(dbh_cm):
    return exp(-2 + 0.2**2 / 2) * dbh_cm**2.5


def test_a_dataset_yaml():
    belt = read_dataset(DATASETS / "belt")
    rows = belt.rows
    assert (belt.rows_in, belt.rows_skipped) == (4, 1)
    assert list(rows.dbh_cm) == [6, 8, 20, 40]
    assert list(rows.groupby("row").height_m.max()) == [8, 11, 15.5]
    assert list(rows["plot"]) == ["01", "01", "01", "02"]
    assert list(rows.tree) == ["A 1", "A 1", "A 2", "A 1"]
    assert list(rows.status) == ["live", "live", "dead", "live"]
    assert list(rows.species) == ["Eucalyptus crebra"] * 3 + ["Eucalyptus populnea"]
    same = rows[["site", "census", "stand_type"]].drop_duplicates()
    assert same.to_numpy().tolist() == [["stems", "2020-03-02", "planted"]]
    assert list(belt.plots.plot_area_ha) == [0.05, 0.1, 0.05]
    assert (belt.spec.title, belt.spec.simulated, belt.spec.redistribute) == ("Belt", True, False)


def test_a_config():
    path = V1 / "project" / "config" / "config.yaml"
    config = Config.model_validate(load_mapping(path, typed_keys=Config.model_fields))
    assert (list(config.exclude_datasets), config.shard_mb) == (["example_inventory"], 100)
    assert (config.audit.seed, config.audit.simulations) == (2, 500)


@pytest.mark.parametrize(
    ("name", "kg"), [("ironbark", ironbark_kg(20)), ("box", 200), ("roots", 40)]
)
def test_a_table_of_equations(name, kg):
    own = DATASETS / "own" / "equations.csv"
    assert treemass.predict(name, dbh_cm=20, equations=own).value[0] == pytest.approx(kg)


@pytest.mark.parametrize("source", ["fit", "fit/equations.csv"])
def test_a_fit(source):
    plant = pd.DataFrame({"species": ["Eucalyptus crebra"], "dbh_cm": [15]})
    result = treemass.estimate(plant, equations=V1 / source, draws=0)
    assert result.trees.agb_kg[0] == pytest.approx(SNOWDON * exp(INTERCEPT) * 15**SLOPE)


def test_a_data_set_that_the_workflow_stored():
    own = DATASETS / "own" / "equations.csv"
    result = treemass.estimate(V1 / "stored_dataset", equations=own, equation="ironbark", draws=0)
    expected_kg = [ironbark_kg(dbh_cm) for dbh_cm in (10, 20, 30, 15, 25)]
    assert result.trees.agb_kg.tolist() == pytest.approx(expected_kg)
    assert [question.code for question in result.questions] == ["may_be_dead"]
    assert not result.settled
    assert "assumed" not in " ".join(result.summary["reading"])  # it does not know what was read


def test_a_project(tmp_path):
    shutil.copytree(V1 / "project", tmp_path, dirs_exist_ok=True)
    targets = ["output/estimates/belt", "output/fits/weighed"]
    command = [sys.executable, "-m", "snakemake", *targets, "--cores", "1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr

    fitted = pd.read_csv(tmp_path / targets[1] / "equations.csv").iloc[0]
    assert (fitted.a, fitted.b) == pytest.approx((INTERCEPT, SLOPE))
    assert fitted.correction == "none"

    # Stems of 6 and 8 cm make one plant of 10 cm. The box of 40 cm is capped at 30 cm above ground.
    site = pd.read_csv(tmp_path / targets[0] / "sites.csv").iloc[0]
    agb_t_ha = (ironbark_kg(sqrt(6**2 + 8**2)) / 0.05 + 0.5 * 30**2 / 0.1 + 0) / 3 / 1000
    bgb_t_ha = (0.1 * 10**2 / 0.05 + 0.1 * 40**2 / 0.1 + 0) / 3 / 1000
    assert (site.agb_t_ha, site.bgb_t_ha) == pytest.approx((agb_t_ha, bgb_t_ha))
    assert site.dead_agb_t_ha == pytest.approx(ironbark_kg(20) / 0.05 / 3 / 1000)
    assert site.carbon_t_ha == pytest.approx(0.47 * agb_t_ha + 0.4 * bgb_t_ha)
