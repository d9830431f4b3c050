"""The site as files: links, downloads, workbooks and what the pages say."""

import json
import re
import shutil
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

from treemass.locations import resources_dir
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.request import Request
from treemass.pipeline.stages import report
from treemass.report.parts.printed_tables import printed_table
from treemass.schemas.claims import CLAIM_FIELDS

pytestmark = pytest.mark.slow


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.ids, self.tags = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.tags.append(tag)
        self.links += [attrs[name] for name in ("href", "src") if name in attrs]
        self.ids += [attrs["id"]] if "id" in attrs else []


@pytest.fixture(scope="module")
def pages(site):
    return {path.resolve(): Parsed(path) for path in site.folder.rglob("*.html")}


@pytest.fixture(scope="module")
def claims(site):
    return pd.read_parquet(site.results / "audit" / "claims.parquet")


def test_no_link_is_dead_and_only_citations_leave_the_site(site, pages, claims):
    equations = pd.read_csv(site.folder / "equations" / "equations.csv")["equation_id"]
    opened_by_script = {*equations, *claims["claim_id"]}
    assert len(pages) == 12
    for path, page in pages.items():
        assert len(page.ids) == len(set(page.ids)), path
        for link in (urlsplit(link) for link in page.links if not link.startswith("data:")):
            if link.scheme == "https" and link.netloc in ("doi.org", "scholar.google.com"):
                continue  # the source of an equation
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            assert not link.scheme and target.is_relative_to(site.folder.resolve()), link
            assert target.is_file(), (path, link)
            if link.fragment and unquote(link.fragment) not in opened_by_script:
                assert unquote(link.fragment) in pages[target].ids, (path, link)


def test_every_table_has_a_download(pages):
    for path in pages:
        for table in re.split(r'<div class="table[ "]', path.read_text(encoding="utf-8"))[1:]:
            foot = table.split('class="table-foot"')[1].split("</div>")[0]
            assert re.search(r'href="[^"]+\.csv" download', foot), path


def test_no_page_shows_a_missing_value_or_escaped_markup_of_ours(pages):
    for path in pages:
        shown = re.sub(r"<(script|style).*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.S)
        assert not re.search(r"\b(nan|NaN|inf)\b|>None<|&lt;(code|small|i|span)\b", shown), path


def test_a_second_run_gives_the_same_bytes(site, tmp_path):
    def contents(folder):
        return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}

    site.write(tmp_path)
    first = contents(site.folder)
    assert {".html", ".csv", ".svg", ".xlsx"} <= {path.suffix for path in first}
    assert [path for path, bytes_ in contents(tmp_path).items() if first.pop(path) != bytes_] == []
    assert not first


def test_saved_figures_are_well_formed_and_labelled(site):
    figures = list(site.folder.glob("papers/*/figures/*.svg"))
    assert len(figures) > 2
    for path in figures:
        ElementTree.parse(path)
    girths = ElementTree.parse(site.folder / "papers/burrows2000/figures/fig1.svg")
    assert {"Girth at 30 cm (cm)", "E. crebra"} <= set(girths.getroot().itertext())


def test_hostile_text_stays_text_in_pages(site, pages):
    for path, page in pages.items():
        assert "img" not in page.tags
        assert site.hostile[0] not in path.read_text(encoding="utf-8")
    for name in ("hostile_inventory", "hostile_harvest", "refused"):
        assert "&lt;script&gt;window.hacked=1" in site.text(f"datasets/{name}/index.html")


def test_hostile_text_stays_text_in_the_workbook(site):
    book = openpyxl.load_workbook(site.folder / "datasets/hostile_inventory/report.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n", "b"}
    assert {cell.value for cell in book["sites"]["A"][1:]} == set(site.hostile)


def test_workbooks_hold_the_stages_numbers(site, claims):
    sheets = pd.read_excel(
        site.folder / "datasets/example_inventory/report.xlsx", sheet_name=None, engine="calamine"
    )
    estate = pd.read_csv(site.results / "estimates/example_inventory/estate.csv")
    assert sheets["estate"]["co2e_t_ha"].tolist() == pytest.approx(estate["co2e_t_ha"].tolist())
    assert "simulated" in sheets["about"].to_string()
    audit = pd.read_excel(site.folder / "downloads/audit.xlsx", "claims", engine="calamine")
    assert audit["claim_id"].tolist() == claims["claim_id"].tolist()


def test_front_page_counts_the_claims_that_wait_for_fetch(site, claims):
    waiting = claims["explanation"].str.endswith("`treemass fetch` supplies this.").sum()
    assert waiting > 100
    assert "against weighed trees" not in site.text("index.html")
    assert f"{waiting:,} claims wait for <code>treemass fetch</code>" in site.text("index.html")


def test_front_page_leads_with_the_users_data_and_labels_simulated_data(site):
    page = site.text("index.html")
    assert page.index("datasets/hostile_inventory/") < page.index('id="audit"')
    assert page.index('id="audit"') < page.index("datasets/example_inventory/")
    assert page.count('<span class="tag simulated">') == 2
    assert "datasets/public/" not in page


def test_a_finding_is_not_stated_without_the_data_behind_it(site, claims):
    highlights = pd.read_csv(resources_dir() / "papers/paul2013/highlights.csv").merge(claims)
    assert set(highlights["verdict"] == "needs_data") == {True, False}
    listed = set(pd.read_csv(site.folder / "downloads/findings.csv")["claim_id"])
    for claim in highlights.itertuples():
        assert (claim.claim_id in listed) == (claim.verdict != "needs_data")


def test_pages_count_faults_and_not_their_claims(site, claims):
    faults = f">{claims['fault'].nunique()} faults in the text we transcribed from"
    assert faults in site.text("index.html") and "model-labelled" in site.text("index.html")
    # Three tests of the species' lines are one fault, and a sum of height classes is the other.
    page = site.text("papers/burrows2000/index.html")
    assert ">2 faults in the text we transcribed from</strong>, behind 4 claims" in page


def test_a_papers_page_opens_with_its_main_results(site):
    page = site.text("papers/burrows2000/index.html").split('id="findings"')[0]
    row = next(row for row in page.split("<tr>") if "share one slope" in row)
    assert "Does not stand" in row and "From its own figures" in row and "&gt;0.05" in row
    assert "The authors felled" in page and "0 of 39 equations" in page


def test_an_erratum_shows_its_effect(site):
    # A lost minus sign on an intercept of 0.751 multiplies the mass by exp(1.502) = 4.49.
    assert "÷ 4.49" in site.text("index.html")


def test_a_printed_table_has_its_heads_blocks_and_verdicts(site):
    page = site.text("papers/burrows2000/index.html")
    first, second = (page.split(f'id="table-{t}"')[1].split("</table>")[0] for t in ("t1", "t2"))
    assert ">&gt;15.0 m</th>" in first
    assert re.search(r">2\.18<small>≠ 1\.58\d?</small>", first)
    heading = "Eucalyptus crebra · intact · girth range, cm: 8-202"
    assert re.search(rf'<tr class="block depth0 ?"><th colspan="\d+">{heading}</th>', second)


def test_accuracy_page_gives_the_score(site):
    page = site.text("accuracy/index.html")
    assert "<b>20.0%</b>" in page
    assert "<b>2</b> of 3" in page  # 500 kg lies below 0.7 × 800 kg


def test_accuracy_page_waits_for_fetch_and_drops_old_tables(site, tmp_path):
    report.write_accuracy_page(site.results / "accuracy", tmp_path)
    report.write_accuracy_page(None, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["index.html"]
    assert "waits for <code>treemass fetch" in (tmp_path / "index.html").read_text(encoding="utf-8")


def _withheld(stage_dir, copy):
    shutil.copytree(stage_dir, copy)
    summary = json.loads((copy / "summary.json").read_text(encoding="utf-8"))
    (copy / "summary.json").write_text(json.dumps(summary | {"redistribute": False}))
    return copy


@pytest.mark.parametrize("stage", ["fits/example_harvest", "estimates/example_inventory"])
def test_rows_that_may_not_be_passed_on_are_not_offered(site, tmp_path, stage):
    page = tmp_path / "page"
    report.write_dataset_page(site.results / stage, page)
    assert list(page.glob("trees.*"))
    report.write_dataset_page(_withheld(site.results / stage, tmp_path / "stage"), page)
    assert not [*page.glob("trees.*"), *page.glob("problems.*")]
    assert all(
        (page / link).is_file() for link in Parsed(page / "index.html").links if ".csv" in link
    )
    for book in page.glob("*.xlsx"):
        assert not {"problems", "trees"} & set(openpyxl.load_workbook(book).sheetnames)


def test_marks_from_trees_that_may_not_be_passed_on_are_not_offered(site, tmp_path):
    assert list(site.folder.glob("papers/burrows2000/figures/*.csv"))
    audit = _withheld(site.results / "audit/burrows2000", tmp_path / "audit")
    paper, page = resources_dir() / "papers/burrows2000", tmp_path / "page"
    report.write_paper_page(audit, paper, site.results / "catalogue", page)
    assert {path.suffix for path in (page / "figures").iterdir()} == {".svg"}
    assert "fig1.csv" not in (page / "index.html").read_text(encoding="utf-8")


def test_a_refused_data_set_keeps_its_cells_to_itself(site):
    files = list((site.folder / "datasets/refused").iterdir())
    assert len(files) == 2
    assert not any("a private cell" in path.read_text(encoding="utf-8") for path in files)


def test_a_heading_ends_where_its_block_does():
    spec = {"title": "", "columns": {"group": "", "a": "a"}, "blocks": ["group"], "parts": []}
    table = pd.DataFrame({"group": ["", "Sieved", "Sieved", ""], "a": "1.82E-05"})
    no_claims = pd.DataFrame(columns=[*CLAIM_FIELDS, "outcome"])
    printed = printed_table("t1", spec, table, no_claims)
    assert [line.headings for line in printed.lines] == [[], [(0, "Sieved")], [], [(0, "")]]
    assert printed.heads == [("a", True)]


def test_front_page_says_when_real_trees_got_simulated_equations(site, dataset_of, tmp_path):
    results, warning = tmp_path / "results", "equations from simulated trees"
    for stage in ("audit", "catalogue", "accuracy"):
        shutil.copytree(site.results / stage, results / stage)
    dataset_of({"species": "Eucalyptus crebra", "dbh_cm": [20.0]}, kind="inventory")
    fit = site.results / "fits/example_harvest"
    run_estimate(Request(tmp_path / "mine", {"equations": fit}), results / "estimates/mine")
    manifest = site.manifest | {"datasets": [site.manifest["datasets"][0] | {"name": "mine"}]}
    papers = [resources_dir() / "papers" / key for key in manifest["papers"]]
    report.write_front_pages(results, papers, manifest, tmp_path / "site")
    assert warning in (tmp_path / "site/index.html").read_text(encoding="utf-8")
    assert warning not in site.text("index.html")


def test_accuracy_page_says_why_the_benchmark_was_refused(tmp_path):
    (tmp_path / "failure.txt").write_text("The sheet is empty.")
    report.write_accuracy_page(tmp_path, tmp_path / "page")
    page = (tmp_path / "page/index.html").read_text(encoding="utf-8")
    assert "The sheet is empty." in page and "treemass fetch" not in page
