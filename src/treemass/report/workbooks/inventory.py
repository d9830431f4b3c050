"""An estimate as one workbook."""

import pandas as pd

from treemass.report.pages import inventory_text
from treemass.report.reading import Row, records
from treemass.report.stage import Stage
from treemass.report.wording import SOURCES
from treemass.report.workbooks.summary import (
    SummaryCell,
    SummarySection,
    cautions,
    questions_and_reading,
    rounded,
    sentences,
)
from treemass.report.workbooks.writer import about_data, workbook
from treemass.schemas.estimate_fields import ESTIMATE_FIELDS, FILES

# A sheet takes about a second for every 5,000 plants.
MOST_PLANTS = 20_000
_FIRST = ("estate", "strata", "sites", "plots", "listed")
_LIMITS = ("Lower 95% limit", "Upper 95% limit")
_MOST_PLACES = 50
# How cells are shown. They keep every digit.
_FORMAT_OF_UNIT = {"t/ha": "#,##0.000", "t/ha/yr": "#,##0.000", "t": "#,##0.000", "%": "0.0"}
_FORMAT_OF_UNIT |= {"kg": "#,##0.000", "m2/ha": "0.00", "1/ha": "#,##0.0", "cm": "0.0"}
_FORMATS = {
    name: "0.0%" if field.kind == "share" else _FORMAT_OF_UNIT[field.unit]
    for name, field in ESTIMATE_FIELDS.items()
    if field.kind == "share" or field.unit in _FORMAT_OF_UNIT
}


def inventory_workbook(stage: Stage) -> bytes:
    about, equations = stage.summary, stage.read("equations")
    names = dict.fromkeys([*(name for name in _FIRST if name in stage.offered), *stage.offered])
    names.pop("trail", None)  # the sheet `trees` has its plants
    sheets = {name: table for name in names if len(table := stage.read(name))}
    lines = [
        *about_data(about),
        ("Notes", about["notes"]),
        ("Methods", inventory_text.methods(stage, equations)),
        *(("Reference", text) for text in inventory_text.references(about, equations)),
        *((f"Sheet: {name}", FILES.get(f"{name}.csv")) for name in sheets),
    ]
    if about["redistribute"] and about["n_trees"] > MOST_PLANTS:
        too_many = f"Too long for this workbook, at {about['n_trees']:,} rows. See trees.parquet"
        lines.append(("trees", f"{too_many}, or ask for trees.csv with --trees-csv."))
    elif about["redistribute"] and about["n_trees"]:
        sheets["trees"] = pd.read_parquet(stage.folder / "trees.parquet").dropna(axis=1, how="all")
        lines.append(("Sheet: trees", FILES["trees.parquet"]))
    used = {name for table in sheets.values() for name in table}
    meanings = pd.DataFrame([vars(c) for name, c in ESTIMATE_FIELDS.items() if name in used])
    return workbook(
        [*lines, ("Sheet: columns", "What each column means")],
        sheets | {"columns": meanings[["name", "unit", "meaning"]]},
        title=about["title"] or about["name"],
        summary=_summary(stage),
        number_formats=_FORMATS,
    )


def _summary(stage: Stage) -> list[SummarySection]:
    about, stock = stage.summary, stage.summary["stock"]
    latest = records(stage.at_latest(stage.stocks))[0]
    when = f" at the census of {stock['census']}" if stock["census"] else ""
    counts = {"Plots": latest.get("n_plots"), "Plants": latest["n_trees"]}
    counts |= {"Stems": latest["n_stems"], "Plants without an estimate": latest["n_unestimated"]}
    head, (questions, reading) = ("", "Estimate", *_LIMITS, "Unit"), questions_and_reading(stage)
    changes = [
        SummarySection(
            f"Change in CO₂-e, {period['covers']}",
            [
                _row(f"{period['from']} to {period['to']}", s, s["label"])
                for s in period["co2e"].values()
            ],
            head,
        )
        for period in about["change"]
    ]
    suffix = ", in tonnes" if stock["per_ha"] else ""  # so that no two rows have one label
    per_ha = [_row(each["label"], each, "t/ha") for each in stock["per_ha"].values()]
    tonnes = [_row(each["label"] + suffix, each, "t") for each in stock["tonnes"].values()]
    return [
        questions,
        SummarySection(f"Live stock{when}", per_ha, head),
        SummarySection(f"Live stock {stock['tonnes_in']}{when}", tonnes, head),
        sentences("Not in these figures", [about["left_out"]]),
        reading,
        *changes,
        sentences("Before you quote these figures", [*cautions(stage), *about["limits"]]),
        sentences("The equations", [*about["basis"], about["calibration"]["text"]]),
        _sources(latest),
        _places(stage, "strata", "stratum"),
        _places(stage, "sites", "site"),
        SummarySection(
            f"What was measured{when}",
            [[label, *rounded(n, decimals=0)] for label, n in counts.items() if n is not None],
        ),
    ]


def _row(label: str, figure: Row, unit: str) -> list[SummaryCell]:
    return [
        label.replace("CO2", "CO₂"),
        *rounded(figure["value"], figure["low"], figure["high"]),
        unit,
    ]


def _sources(latest: Row) -> SummarySection:
    rows: list[list[SummaryCell]] = []
    for source, label in SOURCES.items():
        above, below = (latest.get(f"{pool}_share_{source}") for pool in ("agb", "bgb"))
        if above is not None:
            rows.append([label, *rounded(100 * above, 100 * (below or 0), decimals=1)])
    return SummarySection("What the mass rests on", rows, ("", "Above (%)", "Below (%)"))


def _places(stage: Stage, table: str, place: str) -> SummarySection:
    rows = stage.at_latest(stage.read(table).dropna(subset="co2e_t_ha"))
    cells: list[list[SummaryCell]] = [
        [
            row[place] or "No name",
            *rounded(row["co2e_t_ha"], row["co2e_t_ha_lo"], row["co2e_t_ha_hi"]),
            *(*rounded(row["agb_t_ha"]), *rounded(row["n_plots"], decimals=0)),
        ]
        for row in (records(rows) if 1 < len(rows) <= _MOST_PLACES else [])
    ]
    head = (place.capitalize(), "CO₂-e (t/ha)", *_LIMITS, "Above ground (t/ha)", "Plots")
    return SummarySection(f"By {place}", cells, head)
