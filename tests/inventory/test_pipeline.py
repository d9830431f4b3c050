import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from inventory.made_up import IRONBARK, inventory

from treemass.cli.estimate import estimate as command
from treemass.errors import InputError
from treemass.locations import resources_dir
from treemass.pipeline.entries import estimate as entry
from treemass.pipeline.entries.equations import own_equations
from treemass.pipeline.entries.estimate import prepare_shards, run_estimate
from treemass.pipeline.entries.request import Request
from treemass.pipeline.sharding import shards, tree_files
from treemass.schemas.estimate_fields import FILES
from treemass.tables.batches import load_batches
from treemass.tables.dataset import save_dataset
from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

OWN = "equation_id,form,a,b,x1\nmine,power,0.5,2,dbh_cm\n"


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(shards, "BLOCK_ROWS", 150)
    monkeypatch.setattr(tree_files, "WINDOW_ROWS", 100)


def estimate_shard(dataset_dir, shard, result):
    shards.estimate_blocks(prepare_shards(Request(dataset_dir))[1], shard, result)


def gather(dataset_dir, results, out_dir, **options):
    shards.gather_blocks(*prepare_shards(Request(dataset_dir, options)), results, out_dir)


def sharded(dataset_dir, folder, n_shards):
    scattered, results = ([folder / f"{kind}{i}" for i in range(n_shards)] for kind in "sr")
    shards.scatter_batches(load_batches(dataset_dir, 70), scattered)
    for shard, result in zip(scattered, results, strict=True):
        estimate_shard(dataset_dir, shard, result)
    gather(dataset_dir, results[::-1], folder / "out")
    return folder / "out"


def estimate_whole(dataset_dir, out_dir):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shards, "BLOCK_ROWS", 1_000_000)
        run_estimate(Request(dataset_dir), out_dir)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_close(one, other):
    for name in FILES:
        read = pd.read_csv if name.endswith(".csv") else pd.read_parquet
        pd.testing.assert_frame_equal(read(one / name), read(other / name), rtol=1e-5)


def test_shards_give_the_same_bytes_as_one_process(tmp_path, small_blocks):
    rows = inventory(5, 280, 12)
    rows = rows.assign(n_plants=1 + (rows["tree"] == "3"), reported_agb_kg=rows["dbh_cm"] * 9)
    empty = rows[["site", "stratum", "census", "plot_area_ha", "stratum_area_ha"]][:1]
    dataset = read_dataset(pd.concat([rows, empty.assign(plot="bare")]), "inventory")
    save_dataset(dataset, tmp_path / "data")
    estimate_whole(tmp_path / "data", tmp_path / "whole")
    one, three = (contents(sharded(tmp_path / "data", tmp_path / str(n), n)) for n in (1, 3))
    assert one == three and set(one) == {*FILES, "summary.json"}
    whole = contents(tmp_path / "whole")
    assert {name for name in one if one[name] != whole[name]} <= {"trees.parquet"}
    assert_close(tmp_path / "whole", tmp_path / "1" / "out")
    assert b'"bare"' in one["plots.csv"]


def test_calibration_and_filled_heights_give_the_same_bytes_in_shards(tmp_path, small_blocks):
    rows = inventory(7, 280, 12)
    rows["height_m"] = (2 * np.sqrt(rows["dbh_cm"])).round(1).where(rows.index % 4 == 0)
    felled = {"site": "North", "species": IRONBARK, "dbh_cm": [12, 40], "agb_kg": [60, 1100]}
    pd.DataFrame(felled).to_csv(tmp_path / "felled.csv", index=False)
    dataset = read_dataset(rows, "inventory")
    settings = {"calibrate": str(tmp_path / "felled.csv"), "fill_heights": True}
    spec = dataset.spec.model_copy(update={"estimate": settings})
    save_dataset(replace(dataset, spec=spec), tmp_path / "data")
    one, three = (contents(sharded(tmp_path / "data", tmp_path / str(n), n)) for n in (1, 3))
    assert one == three
    assert b".calibrated.north" in one["equations.csv"] and b"height_filled" in one["flags.csv"]


def test_plants_without_plots_are_spread_over_shards(tmp_path, small_blocks):
    rows = inventory(6, 280).drop(columns=["plot", "stratum", "stratum_area_ha"])
    dataset = read_dataset(rows.assign(plot_area_ha=2), "inventory")
    save_dataset(dataset, tmp_path / "data")
    estimate_whole(tmp_path / "data", tmp_path / "whole")
    one, three = (sharded(tmp_path / "data", tmp_path / str(n), n) for n in (1, 3))
    assert contents(one) == contents(three)
    assert len(list(tmp_path.glob("3/r*/*/trees.arrow"))) == 2
    assert_close(tmp_path / "whole", one)


def test_gathering_refuses_unfinished_missing_or_foreign_shards(tmp_path):
    data, results = tmp_path / "data", [tmp_path / "r0", tmp_path / "r1"]
    save_dataset(read_dataset(inventory(1, 20), "inventory"), data)
    first = contents(sharded(data, tmp_path, 2))
    with pytest.raises(InputError, match="every shard"):
        gather(data, results[:1], tmp_path / "out")
    with pytest.raises(InputError, match="other data, settings"):
        gather(data, results, tmp_path / "out", out_of_range="cap")
    (results[0] / shards.MANIFEST).unlink()
    with pytest.raises(InputError, match="not a finished shard"):
        gather(data, results, tmp_path / "out")
    estimate_shard(data, tmp_path / "s0", results[0])
    gather(data, results, tmp_path / "out")
    assert contents(tmp_path / "out") == first


def test_a_large_file_goes_through_blocks_and_leaves_no_scratch(tmp_path, monkeypatch):
    inventory(2).to_csv(tmp_path / "stems.csv", index=False)
    run_estimate(Request(tmp_path / "stems.csv"), tmp_path / "small")
    monkeypatch.setattr(entry, "IN_MEMORY_BYTES", 0)
    run_estimate(Request(tmp_path / "stems.csv"), tmp_path / "large")
    assert contents(tmp_path / "large") == contents(tmp_path / "small")


def test_the_command_applies_a_typed_equation(tmp_path, capsys):
    (tmp_path / "own.csv").write_text(OWN)
    (tmp_path / "stems.csv").write_text("plot,species,dbh_cm\n=1+1,x,10\n=1+1,x,20\n=1+1,x,-3\n")
    arguments = {"file": tmp_path / "stems.csv", "out": tmp_path / "out", "plot_area_ha": 0.1}
    with pytest.raises(InputError):
        command(**arguments)
    assert 4 in pd.read_csv(tmp_path / "out" / "problems.csv")["row"].tolist()
    command(**arguments, equations=[tmp_path / "own.csv"], skip_bad_rows=True)
    plot = pd.read_csv(tmp_path / "out" / "plots.csv").iloc[0]
    assert [plot["plot"], plot.agb_t_ha, plot.rows_skipped] == ["'=1+1", pytest.approx(2.5), 1]
    printed = capsys.readouterr().out
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert (summary["rows_skipped"], summary["n_plants_left_out"]) == (1, 1)
    assert "2.50 (" in printed and summary["left_out"] and summary["left_out"] in printed
    assert str(tmp_path) not in (tmp_path / "out" / "summary.json").read_text()


def test_settings_of_a_data_set_yield_to_flags(tmp_path):
    (tmp_path / "own.csv").write_text(OWN)
    (tmp_path / "stems.csv").write_text("species,dbh_cm\nx,10\n")
    block = "estimate: {equations: own.csv, plot_area_ha: 0.1, seed: 4}"
    (tmp_path / "dataset.yaml").write_text(f"kind: inventory\nfile: stems.csv\n{block}\n")
    command(tmp_path / "dataset.yaml", tmp_path / "out", plot_area_ha=0.5)
    assert pd.read_csv(tmp_path / "out" / "sites.csv")["agb_t_ha"][0] == pytest.approx(0.1)
    assert json.loads((tmp_path / "out" / "summary.json").read_text())["settings"]["seed"] == 4


def test_a_fits_folder_supplies_the_equations_that_it_recommends(tmp_path):
    (tmp_path / "summary.json").write_text("{}")
    (tmp_path / "equations.csv").write_text(OWN.replace("mine", "other"))
    (tmp_path / "recommended.csv").write_text(OWN)
    assert [equation.equation_id for equation in own_equations([tmp_path])] == ["mine"]


def test_an_input_is_never_overwritten(tmp_path):
    (tmp_path / "plots.csv").write_text("species,dbh_cm\nx,10\n")
    with pytest.raises(InputError, match="another folder"):
        command(tmp_path / "plots.csv", tmp_path)


@pytest.mark.parametrize(
    ("equation", "measured", "total"),
    [
        ("ritson2003.t5.015", {"dbh_cm": 25, "crown_base_m": 6, "height_m": 12}, "total_kg"),
        ("paul2013.t4.001", {"dbh_cm": 20}, "agb_kg"),
    ],
)
def test_pinned_papers_give_their_own_figures(equation, measured, total):
    rows = pd.DataFrame([measured | {"species": "Pinus pinaster"}])
    tree = run_estimate(Request(rows, {"equation": equation})).trees.iloc[0]
    assert tree[total] == pytest.approx({"total_kg": 274.4, "agb_kg": 171.7}[total], abs=0.05)


def test_the_default_ladder_estimates_a_eucalypt_from_its_crown_alone():
    rows = {"species": [IRONBARK, "Eucalyptus kochii", "Pinus radiata"], "crown_diameter_m": 4}
    trees = run_estimate(Request(pd.DataFrame(rows))).trees
    # Jonson's Table 5, for eucalypt trees and for tall mallees, with their bias corrections.
    expected = [1.047 * np.exp(1.558) * 4**2.236, 1.023 * np.exp(1.437) * 4**2.269, np.nan]
    assert trees["total_kg"].tolist() == pytest.approx(expected, nan_ok=True)


def test_a_tree_measured_at_the_ground_does_not_get_its_species_equation_for_seedlings():
    rows = {"species": ["Eucalyptus camaldulensis"], "d0_cm": 20}
    tree = run_estimate(Request(pd.DataFrame(rows))).trees.iloc[0]
    assert tree.total_kg == pytest.approx(0.991 * np.exp(-2.061) * 20**2.32)  # Jonson's Table 5


def test_a_mallee_stand_follows_jonson():
    stand = {"species": ["Eucalyptus"], "growth_habit": "mallee", "basal_area_m2_ha": 10}
    result = run_estimate(Request(pd.DataFrame(stand)))
    assert result.plots["total_t_ha"][0] == pytest.approx(9.28 * 10**0.96)


def test_calperum_matches_terns_totals(public_data, tmp_path):
    totals = run_estimate(Request(resources_dir() / "datasets" / "calperum_mallee"), tmp_path)
    assert np.allclose(totals.sites["agb_t_ha"], [7.155, 2.093], rtol=0.001)
    assert totals.sites["n_stems_unmeasured"].tolist() == [0, 25]
    assert totals.problems["code"].isin(["no_measurement", "pin_not_applicable"]).sum() == 25
    assert not totals.problems["code"].isin(["no_diameter", "no_size"]).any()
    assert np.allclose(totals.sites["reported_agb_t_ha"], [7.155, 2.093], rtol=0.001)
    assert np.allclose(totals.change["agb_untracked_t_ha"], 2.093 - 7.155, rtol=0.001)
