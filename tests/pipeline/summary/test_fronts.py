"""Every front leads with the same doubts, the same reading and the same figures."""

import html
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import treemass
from treemass.cli.main import app
from treemass.pipeline.commands.run import start_project

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.InputWarning")]

SHEETS = Path(__file__).parents[2] / "cases/sheets"
GIRTHS, TYPO = "girths_in_the_title", "one_large_typo"
FRONTS = ["console", "python", "page", "workbook", "workflow", "workflow_page"]


def plain(text):
    return " ".join(text.replace("`", "").replace("₂", "2").split())


def page_text(path):
    body = re.sub(r"<(style|script).*?</\1>", "", path.read_text(), flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]+>", "", body))


def workbook_text(path):
    rows = openpyxl.load_workbook(path).worksheets[0].iter_rows(values_only=True)
    return " ".join(str(cell) for row in rows for cell in row if cell is not None)


def build(project, name):
    env = os.environ | {"TREEMASS_DATA": str(project / "no_data")}
    command = [sys.executable, "-m", "treemass", "run", f"results/report/datasets/{name}"]
    run = subprocess.run(command, cwd=project, env=env, capture_output=True, text=True)
    return run.stdout + run.stderr


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    start_project(folder := tmp_path_factory.mktemp("project"))
    for name, case, more in (
        (GIRTHS, GIRTHS, ""),
        (TYPO, TYPO, ""),
        ("firm", GIRTHS, "strict: true"),
    ):
        (dataset := folder / "resources/datasets" / name).mkdir()
        shutil.copy(SHEETS / f"{case}.csv", dataset)
        (dataset / "dataset.yaml").write_text(f"kind: inventory\nfile: {case}.csv\n{more}\n")
    return folder


@pytest.fixture(scope="module")
def shown(project, tmp_path_factory):
    """For each case, its summary and the text of each front."""
    found = {}
    for case in (GIRTHS, TYPO):
        sheet, out = SHEETS / f"{case}.csv", tmp_path_factory.mktemp(case)
        run = CliRunner().invoke(app, ["estimate", str(sheet), "--out", str(out)])
        assert run.exit_code == 0
        texts = {
            "console": run.stdout,
            "python": repr(treemass.estimate(sheet)),
            "page": page_text(out / "report.html"),
            "workbook": workbook_text(out / "report.xlsx"),
            "workflow": build(project, case),
            "workflow_page": page_text(project / f"results/report/datasets/{case}/index.html"),
        }
        summary = json.loads((out / "summary.json").read_text())
        found[case] = summary, {front: plain(text) for front, text in texts.items()}
    return found


@pytest.mark.parametrize("front", FRONTS)
def test_the_rival_totals_come_before_any_total_alone(shown, front):
    summary, texts = shown[GIRTHS]
    [question] = summary["questions"]
    assert (summary["settled"], question["code"]) == (False, "remark_on_girth")
    assert "remark_on_girth" in [caution["code"] for caution in summary["caveats"]]
    taken, rival = (choice["total"] for choice in question["choices"])
    assert texts[front].index(f"{taken} or {rival}") == texts[front].index(taken.split()[0] + " t")
    assert plain(question["text"]) in texts[front]


@pytest.mark.parametrize("front", FRONTS)
def test_the_one_heavy_tree_is_the_first_caution(shown, front):
    summary, texts = shown[TYPO]
    heaviest_row = pd.read_csv(SHEETS / f"{TYPO}.csv")["DBH (cm)"].idxmax() + 2
    assert summary["caveats"][0]["row"] == heaviest_row
    places = [texts[front].index(plain(each["text"])[:130]) for each in summary["caveats"][:3]]
    assert places == sorted(places)
    assert plain(summary["left_out"]) in texts[front]


@pytest.mark.parametrize("case", [GIRTHS, TYPO])
@pytest.mark.parametrize("front", FRONTS)
def test_the_reading_is_said_back(shown, case, front):
    summary, texts = shown[case]
    assert len(summary["reading"]) == 6
    assert [line for line in summary["reading"] if plain(line) not in texts[front]] == []


def test_each_front_words_the_remedy_its_own_way(shown):
    texts = shown[GIRTHS][1]
    assert '--answer girths="DBH (cm)"' in texts["console"]
    assert "answers={'girths': 'DBH (cm)'}" in texts["python"]
    assert "girths: DBH (cm)" in texts["workflow"]


def test_strict_in_a_data_sets_yaml_refuses_it_in_the_workflow(project):
    build(project, "firm")
    assert "girths: DBH (cm)" in (project / "results/estimates/firm/failure.txt").read_text()
    assert not (project / "results/estimates/firm/estate.csv").exists()


def test_the_strict_flag_refuses_and_writes_no_total(tmp_path):
    words = ["estimate", SHEETS / f"{GIRTHS}.csv", "--strict", "--out", tmp_path]
    run = subprocess.run([sys.executable, "-m", "treemass", *words], capture_output=True)
    assert run.returncode == 2
    assert not (tmp_path / "estate.csv").exists()
