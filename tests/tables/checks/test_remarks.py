"""Words outside the columns that are read draw a warning, if they would change the total."""

import re

import openpyxl
import pytest
import yaml
from openpyxl.comments import Comment
from openpyxl.styles import Font

from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

HEAD, IRONBARK = "Plot,Tree,Species,DBH (cm)", "Eucalyptus crebra"


def sheet(header="Notes", cells=("", "", ""), title="", foot="", species=IRONBARK):
    rows = zip((species, IRONBARK, IRONBARK), (21.3, 34.5, 18.2), cells, strict=True)
    body = "".join(f"A,{n},{name},{cm},{cell}\n" for n, (name, cm, cell) in enumerate(rows, 1))
    return f"{title}\n" * bool(title) + f"{HEAD},{header}\n{body}" + f"\n{foot}\n" * bool(foot)


def warned(dataset):
    return set(dataset.problems.query("severity == 'warning'")["code"])


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (sheet(title="All measurements are circumference (ordinary tape)"), "remark_on_girth"),
        (sheet("Tape", ("diam", "circ", "diam")), "remark_on_girth"),
        (f"Plot,Area,Species,DBH\n,ha,,(girth cm)\nA,0.05,{IRONBARK},66\n", "remark_on_girth"),
        (sheet(species=f"{IRONBARK} (D)"), "remark_on_death"),
        (sheet(title="Standing dead trees (stags)"), "remark_on_death"),
        (sheet("Code", "141", foot="Codes: 1 = not damaged; 4 = dead"), "remark_on_death"),
        (sheet(title="Trees <20 cm DBH measured in 0.02 ha subplot only"), "remark_on_subsample"),
        (sheet(foot="NB small stems in the NE quarter of each plot"), "remark_on_subsample"),
        (sheet(cells=("half plot only (cliff)", "", "")), "remark_on_subsample"),
        (sheet("% plot sampled", (50, 50, 50)), "remark_on_subsample"),
        (sheet("Nest", ("20x25", "20x25", "10x10")), "nests_without_areas"),
        (sheet() + "A,,QMD,25.6,\n", "possible_summary"),
        (sheet(foot="Note: plots C and D had no trees"), "remark_on_empty_plots"),
        (sheet(cells=("2nd stem 15.5", "", "")), "remark_on_stems"),
        (sheet(cells=("x3", "", "")), "remark_on_stems"),
        (sheet("No. stems", (3, 1, 2)), "more_stems_than_sizes"),
        (
            f"Tree,Stem,Species,DBH (cm)\n1,1,{IRONBARK},20\n1,Equiv,{IRONBARK},20.1\n",
            "possible_summary",
        ),
    ],
)
def test_what_would_change_the_total_is_warned_of(read, table, code):
    assert code in warned(read(table))


@pytest.mark.parametrize(
    "table",
    [
        sheet(title="Dead trees were not measured"),
        sheet(title="Diameters converted from girth"),
        sheet(title="Dead Horse Gap monitoring"),
        sheet(cells=("second stem at 3 m", "nest in the crown", "in the east half of plot")),
        sheet("% plot sampled", (100, 100, 100)),
        sheet("No. stems", (1, 1, 1)),
        sheet("Fork height (m)", (2.5, "", 4)),
        sheet("Status", ("live", "dead", "live"), foot="Key: D = dead"),
        sheet(species="Dead finish"),
        sheet(species="Eucalyptus crebra (F.Muell.)"),
    ],
)
def test_ordinary_remarks_draw_no_warning(read, table):
    assert warned(read(table)) == set()


@pytest.mark.parametrize(
    "header", ["Other stems", "Additional stems (cm)", "Fork (cm)", "2nd leader"]
)
def test_sizes_under_another_header_can_be_taken_as_stems(read, header):
    table = sheet(header, ("12.1; 9.5", "", 14.2))
    [question] = read(table).questions
    answered = read(table, yaml.safe_dump(question.choices[1].answer))
    assert sorted(answered.rows["dbh_cm"]) == [9.5, 12.1, 14.2, 18.2, 21.3, 34.5]
    assert not answered.questions


@pytest.mark.parametrize(
    ("header", "codes"),
    [("Leader", set()), ("Other stems (cm)", {"may_be_stems"}), ("Fork mm", {"may_be_stems"})],
)
def test_one_two_three_are_sizes_only_under_a_unit(read, header, codes):
    assert warned(read(sheet(header, (1, 2, 3)))) == codes


def test_struck_rows_and_telling_comments_in_a_workbook_are_warned_of(tmp_path):
    def remarks(font, comment):
        book = openpyxl.Workbook()
        for row in (["Species", "DBH (cm)"], [IRONBARK, 20], [IRONBARK, 30]):
            book.active.append(row)
        book.active["B3"].font, book.active["B2"].comment = font, Comment(comment, "crew")
        book.save(tmp_path / "stems.xlsx")
        return read_dataset(tmp_path / "stems.xlsx").problems.query("severity == 'warning'")

    assert remarks(Font(bold=True, strike=False), "checked twice").empty
    both = remarks(Font(strike=True), "dead")
    assert both["code"].tolist() == ["format_doubt"] * 2
    assert {cell for text in both["message"] for cell in re.findall(r"\bB?\d\b", text)} >= {
        "3",
        "B2",
    }
