import json

import numpy as np
import pandas as pd
import pytest
import typer
from numpy.testing import assert_allclose
from typer.testing import CliRunner

from treemass.cli.fit import fit
from treemass.equations.evaluate import evaluate
from treemass.equations.frames import from_frame
from treemass.errors import InputError
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.request import Request

pytestmark = pytest.mark.slow

app = typer.Typer()
app.command()(fit)


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


@pytest.fixture
def harvest(trees, tmp_path):
    trees.to_csv(tmp_path / "harvest 1.csv", index=False)
    return tmp_path / "harvest 1.csv"


def test_a_full_run_is_repeatable_and_its_tables_agree(harvest, trees, tmp_path):
    said = run(harvest, "--out", tmp_path / "a", "--by", "species")
    run(harvest, "--out", tmp_path / "b", "--by", "species")
    assert "should not share one equation" in said
    for path in (tmp_path / "a").rglob("*.*"):
        assert path.read_bytes() == (tmp_path / "b" / path.relative_to(tmp_path / "a")).read_bytes()

    def table(name):
        return pd.read_csv(tmp_path / "a" / f"{name}.csv")

    summary = json.loads((tmp_path / "a" / "summary.json").read_text())
    assert {f"{name}.csv" for name in summary["tables"]} == {
        path.name for path in (tmp_path / "a").glob("*.csv")
    }
    equations = from_frame(pd.concat([table("equations"), table("other_equations")]))
    assert len({e.equation_id for e in equations}) == len(equations) == len(table("statistics"))
    assert {(e.origin, e.data_sha256) for e in equations} == {("fitted", summary["data_sha256"])}
    by_equation = table("trees").groupby("equation_id")
    for equation in equations:
        own = by_equation.get_group(equation.equation_id).query("fitted > 0")
        assert_allclose(own.fitted, evaluate(equation, trees.iloc[own.row - 2]).values)
    curves = table("curves")
    assert (curves.confidence_lo < curves.predicted).all()
    assert (curves.predicted < curves.confidence_hi).all()


def test_fitted_equations_apply_to_an_inventory_at_once(harvest, trees, tmp_path):
    run(harvest, "--out", tmp_path, "--by", "species", "--set", "analyses=none")
    options = {"equations": tmp_path / "equations.csv", "draws": 0}
    plants = run_estimate(Request(trees[["species", "dbh_cm"]], options)).trees
    assert plants.agb_equation_id.iloc[0] == "harvest_1.agb.dbh.eucalyptus_crebra"
    # Snowdon's ratio makes each species' predictions add up to its weighed mass.
    by_species = trees.species.to_numpy()
    assert_allclose(plants.agb_kg.groupby(by_species).sum(), trees.agb_kg.groupby(by_species).sum())


def test_options_override_the_data_sets_settings_and_old_tables_go(harvest, tmp_path):
    spec = tmp_path / "dataset.yaml"
    settings = "{by: site, correction: y2, analyses: groups}"
    spec.write_text(f"kind: harvest\nfile: {harvest.name}\nfit: {settings}\n")
    out = tmp_path / "out"
    run(spec, "--out", out)
    assert (out / "group_tests.csv").exists()
    run(spec, "--out", out, "--by", "none", "--set", "where.site=A", "--set", "where.site=B")
    equations = pd.read_csv(out / "equations.csv")
    assert equations[["correction", "n_sites"]].values.tolist() == [["y2", 2]]
    assert not (out / "group_tests.csv").exists()


def test_problems_are_written_when_nothing_fits(trees, tmp_path):
    trees.assign(agb_kg=np.where(trees.index < 2, 5, 0)).to_csv(tmp_path / "few.csv", index=False)
    with pytest.raises(InputError, match="few: no equation can be fitted"):
        run(tmp_path / "few.csv", "--out", tmp_path / "out")
    problems = pd.read_csv(tmp_path / "out" / "problems.csv")
    assert problems.query("code == 'tree_left_out'").message.str.contains("agb_kg").sum() == 70


def test_the_input_is_never_overwritten(harvest, tmp_path):
    before = harvest.rename(tmp_path / "trees.csv").read_bytes()
    with pytest.raises(InputError, match="another folder"):
        run(tmp_path / "trees.csv", "--out", tmp_path)
    assert (tmp_path / "trees.csv").read_bytes() == before
