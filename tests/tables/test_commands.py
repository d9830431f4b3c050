"""`add`, `check` and `fetch`. Downloads come from a server on the loopback address."""

import functools
import hashlib
import http.server
import shutil
import threading
from pathlib import Path

import pandas as pd
import pytest

from treemass.cli.add import add
from treemass.cli.check import check
from treemass.cli.fetch import fetch
from treemass.errors import InputError
from treemass.locations import resources_dir
from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

DATASETS = Path("resources/datasets")
EQUATIONS = "equation_id,form,a,b,x1\nmine,power,0.1,2.4,dbh_cm\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")


@pytest.mark.parametrize(
    "table",
    [
        "Plot,Plot size (m2),Sp,DBH,Ht (ft),Crew: #1\n007,400,a,10,30,x\n",
        "Tree,dbh1 (mm),dbh2 (mm),Dead?\n1,100,80,y\n2,90,,n\n",
        "Tree,GBH 1998,GBH 2003,status 2003\n1,30,35,dead\n",
        "plot,Date,Girth at 10 cm\nA,2020-01-01,30\nB,2020-01-09,31\n",
        "Genus,Species,Diameter (cm),POM\nAcacia,aneura,9,0.3\n",
        "DBH;AGB\n(mm);(g)\n100;25000,5\n",
        EQUATIONS,
    ],
)
def test_the_added_folder_reads_as_the_file_did(source, table):
    path = source(table)
    add([path])
    assert (DATASETS / "trees/trees.csv").read_bytes() == path.read_bytes()
    plain, added = read_dataset(path), read_dataset(DATASETS / "trees")
    assert added.kind == plain.kind
    pd.testing.assert_frame_equal(added.rows, plain.rows)


def test_add_says_what_it_understood(source, capsys):
    add([source("Plot,dbh_mm\nA,100\n")])
    shown = capsys.readouterr().out
    assert "an inventory of 1 stem in 1 plot" in shown
    assert "dbh_mm dbh_cm from mm" in " ".join(shown.split())


def test_add_never_overwrites(source):
    add([source("dbh\n10\n")])
    with pytest.raises(InputError, match="exists already"):
        add([source("dbh\n20\n")])
    assert read_dataset(DATASETS / "trees").rows["dbh_cm"].tolist() == [10]


def test_odd_names_stay_inside_the_project(source):
    add([source("dbh\n10\n", name="My 'plot' {1}: é.csv")], name="../../a b")
    assert sorted(map(str, Path().rglob("*.*"))) == [
        "resources/datasets/a_b/dataset.yaml",
        "resources/datasets/a_b/my_plot_1_e.csv",
    ]
    assert read_dataset(DATASETS / "a_b").spec.title == "../../a b"


def test_an_ambiguous_table_is_added_with_the_line_that_settles_it(source):
    with pytest.raises(InputError, match="cannot be used yet"):
        add([source("diameter\n10\n")])
    spec = DATASETS / "trees/dataset.yaml"
    line = "columns: {dbh_cm: diameter}"
    assert line in spec.read_text()
    spec.write_text(spec.read_text() + line)
    assert read_dataset(spec).rows["dbh_cm"].tolist() == [10]


def test_what_is_no_table_leaves_nothing_behind(source):
    for content in (b"", b"dbh\n"):
        with pytest.raises(InputError):
            add([source(content)])
    assert not [path for path in Path().rglob("*") if path.name != "resources"]


def test_several_files_and_described_folders(source):
    add([source("dbh\n10\n", name="a.csv"), source("D130\n20\n", name="b.csv")], name="both")
    add([DATASETS / "both"], name="again")
    assert read_dataset(DATASETS / "again").rows["dbh_cm"].tolist() == [10, 20]


def test_a_described_folder_brings_its_own_equations_and_felled_trees(source):
    yaml = "estimate: {equations: [mine.csv, tern_equations], calibrate: felled.csv}"
    felled = "dbh,agb_kg\n10,30\n"
    add([source("dbh\n10\n", yaml, mine=EQUATIONS, felled=felled)], name="own")
    assert (DATASETS / "own/felled.csv").read_text() == felled
    assert (DATASETS / "own/mine.csv").read_text() == EQUATIONS


def test_a_paper_is_validated_and_copied(tmp_path, capsys):
    paper = tmp_path / "Sixth 2020"
    shutil.copytree(resources_dir() / "papers/burrows2000", paper)
    (paper / "errata.csv").write_text((paper / "errata.csv").read_text().splitlines()[0] + "\n")
    add([paper])
    assert "sixth_2020: a paper" in capsys.readouterr().out
    assert Path("resources/papers/sixth_2020/tables/t2.csv").is_file()
    (paper / "tables/t2.csv").write_text("wrong\n")
    with pytest.raises(InputError, match=r"t2\.csv"):
        check(paper)


def test_check_writes_every_problem_as_text(source):
    with pytest.raises(InputError, match=r"problems\.csv"):
        check(source("species,dbh_cm\na,=1+1\n" + "a,-1\n" * 9), out=Path("out"))
    problems = pd.read_csv("out/problems.csv")
    assert problems["row"].tolist() == list(range(2, 12))
    assert problems["value"][0] == "'=1+1"


def test_check_does_not_write_over_its_input(source, tmp_path):
    with pytest.raises(InputError, match=r"problems\.csv has the name of a result, so choose"):
        check(source("dbh\n1\n", name="problems.csv"), out=tmp_path)


def test_check_validates_equations_and_settings(source):
    with pytest.raises(InputError, match="row 2"):
        check(source(EQUATIONS.replace("power", "powr")))
    with pytest.raises(InputError, match="draws"):
        check(source("dbh\n10\n", "estimate: {drawz: 5}"))


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A project that pins one file; the URL of a server that has it; and the file there."""
    content, commit = b"dbh,agb\n10,30\n", "a" * 40
    served = tmp_path / "served/owner/repo" / commit / "Some Data/trees.csv"
    served.parent.mkdir(parents=True)
    served.write_bytes(content)
    (DATASETS / "pinned").mkdir(parents=True)
    (DATASETS / "pinned/dataset.yaml").write_text(
        f"kind: harvest\ncredit: The collectors\nredistribute: false\ndownload:\n"
        f"  {{repository: owner/repo, commit: {commit}, path: Some Data/trees.csv, folder: f,\n"
        f"   sha256: {hashlib.sha256(content).hexdigest()}}}\n"
    )
    monkeypatch.setenv("TREEMASS_DATA", str(tmp_path / "data"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = functools.partial(QuietHandler, directory=tmp_path / "served")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", served
        server.shutdown()


def test_fetch_downloads_once_and_states_the_terms(mirror, capsys):
    url, served = mirror
    with pytest.raises(InputError, match="treemass fetch"):
        read_dataset(DATASETS / "pinned")
    fetch(["pinned"], url)
    shown = capsys.readouterr().out
    assert "The collectors" in shown
    assert "Do not redistribute" in shown
    assert read_dataset(DATASETS / "pinned").rows["agb_kg"].tolist() == [30]
    served.unlink()
    fetch(["pinned"], url)
    assert "Already there" in capsys.readouterr().out


def test_fetch_keeps_nothing_that_fails_its_hash_or_is_not_found(mirror, tmp_path):
    url, served = mirror
    served.write_bytes(b"dbh,agb\n10,31\n")
    with pytest.raises(InputError, match="SHA-256"):
        fetch(["pinned"], url)
    served.unlink()
    with pytest.raises(InputError, match="could not be downloaded"):
        fetch(["pinned"], url)
    assert not [path for path in (tmp_path / "data").rglob("*") if path.is_file()]


def test_a_changed_copy_is_refused_and_fetched_again(mirror, tmp_path):
    fetch(["pinned"], mirror[0])
    (tmp_path / "data/f/trees.csv").write_text("dbh,agb\n10,31\n")
    with pytest.raises(InputError, match="SHA-256"):
        read_dataset(DATASETS / "pinned")
    fetch(["pinned"], mirror[0])
    assert read_dataset(DATASETS / "pinned").rows["agb_kg"].tolist() == [30]


def test_a_workbook_whose_sheet_must_be_chosen_is_added_with_the_right_kind(tmp_path):
    with pd.ExcelWriter(tmp_path / "trees.xlsx") as book:
        for sheet in ("North", "South"):
            pd.DataFrame({"dbh": [10], "agb": [30]}).to_excel(book, sheet_name=sheet, index=False)
    with pytest.raises(InputError, match="--answer sheet=North"):
        add([tmp_path / "trees.xlsx"])
    draft = (DATASETS / "trees/dataset.yaml").read_text()
    assert "kind: harvest" in draft and "sheet: North" in draft
