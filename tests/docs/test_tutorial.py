"""Follow the tutorials and the example of a question, and check what they show and quote."""

import re
import runpy
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from treemass.cli.main import app
from treemass.errors import InputError

pytestmark = pytest.mark.slow

DOCS = Path(__file__).parents[2] / "docs"
PAGE = "".join((DOCS / name).read_text("utf-8") for name in ("first-estimate.md", "tutorial.md"))
BLOCKS = re.findall(r"^```(\w+)\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)
OWN_SHEET, HARVEST_HEAD = (text for language, text in BLOCKS if language == "csv")


def treemass(arguments, shown):
    result = CliRunner().invoke(app, arguments)
    if "cannot be used yet" in shown:
        assert isinstance(result.exception, InputError)
        return str(result.exception)
    assert result.exit_code == 0, (arguments, result.output, result.exception)
    return result.stdout


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The project's folder, and each command with the output shown and the output given."""
    folder, outputs = tmp_path_factory.mktemp("clone"), []
    shutil.copytree(DOCS / "tutorial", folder / "docs" / "tutorial")
    for language, text in BLOCKS:
        if language == "yaml":
            path = folder / text.splitlines()[0].removeprefix("# Add to ")
            path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
            program, *arguments = shlex.split(command)
            if program == "cd":
                folder /= arguments[0]
                (folder / "stems.csv").write_text(OWN_SHEET, encoding="utf-8")
            elif program == "cp":
                for name in arguments[:-1]:
                    shutil.copy(folder / name, folder / arguments[-1])
            else:
                assert program == "treemass"
                with chdir(folder):
                    outputs.append((command, shown, treemass(arguments, shown)))
    return folder, outputs


@pytest.fixture(scope="module")
def numpy_fits():
    """Each species' slope, intercept and Snowdon's ratio, from the sheet by numpy."""
    loads = pd.read_csv(DOCS / "tutorial" / "harvest.csv", skiprows=1)
    dry_fraction = loads["Subsample dry (g)"] / loads["Subsample fresh (g)"]
    dry_kg = (loads["Fresh weight (kg)"] * dry_fraction).groupby(loads.Tree).sum()
    lines = {}
    for species, trees in loads.groupby("Tree").first().assign(kg=dry_kg).groupby("Species"):
        b, a = np.polyfit(np.log(trees["DBH (cm)"]), np.log(trees.kg), 1)
        lines[species.split()[1]] = (
            b,
            a,
            trees.kg.sum() / (np.exp(a) * trees["DBH (cm)"] ** b).sum(),
        )
    return lines


def is_excerpt(shown, given):
    passages = [" ".join(passage.split()) for passage in shown.split("...\n")]
    return re.search(".*".join(map(re.escape, passages)), " ".join(given.split()))


def test_the_commands_print_what_the_page_shows(followed):
    _, outputs = followed
    assert len(outputs) == PAGE.count("$ treemass")
    for command, shown, given in outputs:
        assert is_excerpt(shown, given), command


def test_the_unsettled_example_prints_what_its_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (DOCS / "questions.md").read_text("utf-8")
    [sheet] = re.findall(r"^```csv\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    Path("girths.csv").write_text(sheet, encoding="utf-8")
    [(command, shown)] = re.findall(r"(?ms)^\$ treemass ([^\n]*)\n(.*?)^```", page)
    assert is_excerpt(shown, treemass(shlex.split(command), shown))


def test_the_quoted_figures_agree_with_an_independent_calculation(followed, numpy_fits):
    folder, _ = followed
    first_kg = pd.read_csv(folder / "fit" / "harvest.csv").agb_kg[0]
    assert first_kg == pytest.approx(5.5 * 234 / 410 + 4.1 * 273 / 537)
    assert f"= {first_kg:.2f} kg" in PAGE
    b, a, ratio = numpy_fits["crebra"]
    assert f"{a:.3f}  {b:.3f}  {ratio:.3f}" in PAGE
    assert f"{ratio * np.exp(a) * 20**b:.1f} kg agb" in PAGE
    stems = pd.read_csv(DOCS / "tutorial" / "woodland.csv", skiprows=1)
    b, a, ratio = np.array([numpy_fits[name.split()[1]] for name in stems.Species]).T
    tonnes = (ratio * np.exp(a) * (stems["Diameter (mm)"] / 10) ** b).sum() / 1000
    assert f"Above ground   {tonnes / (6 * 0.04):.1f} (" in PAGE


def test_sampling_is_most_of_the_error_that_is_left_at_the_trees_own_site(followed):
    errors = pd.read_csv(followed[0] / "local" / "uncertainty.csv").query("quantity == 'agb'")
    variances = (
        errors.iloc[0].filter(regex="(measurement|residual|coefficients|site|sampling)_sd") ** 2
    )
    assert variances["sampling_sd_pct"] > variances.sum() / 2


def test_the_workflow_agrees_with_the_commands_and_every_named_file_exists(followed):
    folder, _ = followed
    by_workflow = folder / "results" / "estimates" / "woodland" / "sites.csv"
    assert by_workflow.read_bytes() == (folder / "fitted" / "sites.csv").read_bytes()
    named = re.findall(r"`((?:fit|carbon|local|results|resources)/\S+)`", PAGE)
    assert named
    assert [name for name in named if not (folder / name).exists()] == []


def test_the_tables_are_what_the_script_makes_and_the_page_quotes():
    made = runpy.run_path(str(DOCS / "tutorial" / "simulate.py"))["tables"]()
    for name, text in made.items():
        assert (DOCS / "tutorial" / name).read_text(encoding="utf-8") == text
    assert made["harvest.csv"].startswith(HARVEST_HEAD)
