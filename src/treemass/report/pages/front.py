"""The front page: whether the papers' results stand, the rest of the audit, and the data sets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from treemass.audit.verdicts import VERDICT_MEANINGS
from treemass.report import wording
from treemass.report.pages.dataset import KINDS
from treemass.report.pages.paper import AuditedPaper, findings
from treemass.report.pages.render import render
from treemass.report.parts import verdicts
from treemass.report.parts.errata import by_erratum, errata_table
from treemass.report.reading import Row, read_csv, read_json
from treemass.schemas.claims import CLAIM_FIELDS, MAIN_RESULT_FIELDS

_FINDINGS_PER_PAPER = 2
_MASS_UNITS = ("kg", "t/ha", "t/m2")
_WHOLE_POOLS = ("agb", "bgb", "total")
_FOLDERS = {"estimated": "estimates", "fitted": "fits"}
_STATES = {"waiting": "Waits for treemass fetch", "failed": "Refused"}


@dataclass(frozen=True)
class Results:
    tables: dict[str, pd.DataFrame]  # the audit's, as they are downloaded
    equations: pd.DataFrame
    papers: list[Row]
    datasets: list[Row]
    accuracy: Row | None


def read_results(
    results_dir: Path, paper_dirs: Sequence[Path], manifest: Mapping[str, Any]
) -> Results:
    """Read what the front page shows, from the folders of the stages."""
    audit_dir, catalogue_dir = results_dir / "audit", results_dir / "catalogue"
    claims = pd.read_parquet(audit_dir / "claims.parquet")
    folders = {folder.resolve().name: folder for folder in paper_dirs}
    papers = [_paper(audit_dir / key, folders[key]) for key in manifest["papers"]]
    found = [finding for paper in papers for finding in paper["findings"]]
    tables = {
        "main_results": read_csv(audit_dir / "main_results.csv", as_text=True),
        "equations": read_csv(audit_dir / "equations.csv"),
        "scoreboard": read_csv(audit_dir / "scoreboard.csv").convert_dtypes(),
        "findings": pd.DataFrame(
            found, columns=["paper", "claim_id", "verdict", "headline", "explanation"]
        ),
        "claims": claims,
        "errata": read_csv(catalogue_dir / "errata.csv"),
        "screening": read_csv(catalogue_dir / "screening.csv"),
    }
    # An earlier run may have left a benchmark that this one did not build.
    accuracy = "accuracy/summary.json"
    has_accuracy = any(each["path"] == accuracy for each in manifest["outputs"])
    return Results(
        tables,
        pd.read_parquet(catalogue_dir / "equations.parquet"),
        papers,
        [_dataset(results_dir, dataset) for dataset in manifest["datasets"]],
        read_json(results_dir / accuracy) if has_accuracy else None,
    )


def _paper(audit_dir: Path, paper_dir: Path) -> Row:
    audit = AuditedPaper.read(audit_dir)
    summary, claims = audit.summary, audit.claims
    return {
        "key": summary["key"],
        "name": summary["paper"]["short_citation"],
        "citation": summary["paper"]["citation"],
        "results": verdicts.main_result_rows(audit.main_results),
        "standings": verdicts.tally_standings(audit.main_results),
        "equations": verdicts.tally_equations(audit.equations),
        "tally": verdicts.tally(claims),
        "by_evidence": verdicts.tally_by_evidence(claims),
        "findings": findings(claims, read_csv(paper_dir / "highlights.csv")),
    }


def _dataset(results_dir: Path, dataset: Row) -> Row:
    """Return its entry in the manifest, with a line on what came of it."""
    name, state = dataset["name"], dataset["state"]
    result, detail = "", (dataset["message"] or "").strip().split("\n")[0] * (state == "failed")
    if state in _FOLDERS:
        summary = read_json(results_dir / _FOLDERS[state] / name / "summary.json")
        asked = [question["text"] for question in summary["questions"] if question["unsettles"]]
        result, detail = summary["headline"], " ".join([*asked[:1], summary["left_out"]])
    elif state == "ingested":
        stored = read_json(results_dir / "datasets" / name / "dataset.json")
        result, detail = wording.counted(stored["rows_in"], "row"), "read and checked"
    about = {"kind": KINDS.get(dataset["kind"], ""), "trouble": _STATES.get(state)}
    return dataset | about | {"result": result, "detail": detail}


def front_page(results: Results) -> str:
    """Return the page as HTML."""
    claims, papers = verdicts.with_outcomes(results.tables["claims"]), results.papers
    citations = {paper["key"]: paper["name"] for paper in papers}
    errata = _changing_a_mass(results.tables["errata"], results.equations)
    return render(
        "front.html",
        root="",
        standings=verdicts.STANDINGS,
        standing_tally=verdicts.tally_standings(results.tables["main_results"]),
        equation_badges=verdicts.EQUATION_BADGES,
        equation_tally=verdicts.tally_equations(results.tables["equations"]),
        outcomes=verdicts.OUTCOMES,
        papers=papers,
        tally=verdicts.tally(claims),
        by_evidence=verdicts.tally_by_evidence(claims),
        n_waiting=verdicts.n_waiting_for_fetch(claims),
        has_trees=(claims["evidence"] == "raw_trees").any(),
        n_equations=len(results.equations),
        statuses=results.equations["status"].value_counts().to_dict(),
        accuracy=results.accuracy,
        findings=[
            finding | {"name": paper["name"]}
            for paper in papers
            for finding in [f for f in paper["findings"] if f["points_to"] == "paper"][
                :_FINDINGS_PER_PAPER
            ]
        ],
        errata=errata_table(errata, "", "downloads/errata.csv", citations, 5),
        own=[dataset for dataset in results.datasets if not dataset["shipped"]],
        shipped=[dataset for dataset in results.datasets if dataset["shipped"]],
    )


def _changing_a_mass(errata: pd.DataFrame, equations: pd.DataFrame) -> pd.DataFrame:
    """Return the errata that change a mass. Those easiest to miss, in a whole plant, come first."""
    masses = equations[equations["result_unit"].isin(_MASS_UNITS)]
    changes = (errata["factor"].fillna(1) != 1) | (errata["action"] == "unusable")
    errata = errata[changes & errata["equation_id"].isin(masses["equation_id"])]
    whole = masses["equation_id"][masses["component"].isin(_WHOLE_POOLS)]
    found = by_erratum(errata)
    is_whole = found["erratum_id"].isin(errata["erratum_id"][errata["equation_id"].isin(whole)])
    is_quiet = found["least"].between(0.01, 100) & ~found["least"].between(0.95, 1.05)
    order = found.assign(loud=~is_quiet, part=~is_whole)
    return order.sort_values(["part", "loud", "rank"], kind="stable")


def about_audit(results: Results) -> list[tuple[str, str]]:
    """Return the rows of the audit workbook's first sheet, which explains the others."""
    return [
        ("Audit", "Each printed value of these papers, beside the value that treemass recomputes."),
        *((paper["key"], paper["citation"]) for paper in results.papers),
        *((f"main_results: {name}", field.meaning) for name, field in MAIN_RESULT_FIELDS.items()),
        *((f"Standing: {name}", badge.meaning) for name, badge in verdicts.STANDINGS.items()),
        *((f"Equation: {name}", badge.meaning) for name, badge in verdicts.EQUATION_BADGES.items()),
        *((f"Verdict: {name}", meaning) for name, meaning in VERDICT_MEANINGS.items()),
        *((f"claims: {name}", field.meaning) for name, field in CLAIM_FIELDS.items()),
    ]
