"""The command as a process of its own, in which a second process writes the report."""

import subprocess
import sys

import psutil
import pytest
from typer.testing import CliRunner

from treemass.cli.main import app
from treemass.pipeline.workflow.fingerprints import files_under

pytestmark = pytest.mark.slow

STEMS = "plot,plot_area_ha,species,dbh_cm\n1,0.1,Eucalyptus crebra,20\n2,0.1,Eucalyptus crebra,{}\n"
# Runs the command as on two cores, and then says whether this process drew anything itself.
COMMAND = """
import sys
from treemass.cli import main, report_writer
report_writer._usable_cores = lambda: 2
{}
try:
    main.main()
finally:
    print("matplotlib" in sys.modules)
"""
SECOND_PROCESS_FAILS = "report_writer.__name__ = 'no_such_module'"


def estimate(folder, dbh_cm=30, before=""):
    (folder / "stems.csv").write_text(STEMS.format(dbh_cm))
    words = ["estimate", "stems.csv", "--out", "résultats 1"]
    command = [sys.executable, "-P", "-c", COMMAND.format(before), *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in files_under(folder)}


@pytest.mark.parametrize(("before", "drew"), [("", "False"), (SECOND_PROCESS_FAILS, "True")])
def test_the_report_is_the_same_whichever_process_writes_it(tmp_path, before, drew):
    (tmp_path / "jinja2.py").write_text("raise SystemExit('a file of the user was run')")
    run = estimate(tmp_path, before=before)
    assert (run.returncode, run.stdout.split()[-1]) == (0, drew), run.stderr
    CliRunner().invoke(app, ["estimate", str(tmp_path / "stems.csv"), "--out", str(tmp_path / "b")])
    assert (tmp_path / "b" / "report.html").is_file()
    assert contents(tmp_path / "résultats 1") == contents(tmp_path / "b")


def test_a_refused_sheet_leaves_no_process_behind(tmp_path):
    assert estimate(tmp_path, dbh_cm=-4).returncode == 2
    folders = [process.info["cwd"] for process in psutil.process_iter(["cwd"])]
    assert str(tmp_path.resolve()) not in folders
