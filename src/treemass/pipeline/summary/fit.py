"""The summary of a fit, which `summary.json` stores and every front only formats."""

from typing import Any

import numpy as np
import pandas as pd

from treemass.core.wording import counted
from treemass.fitting.analyses.findings import describe_findings
from treemass.fitting.study import Study
from treemass.pipeline.summary.cautions import doubts_of, left_out
from treemass.pipeline.summary.read_back import ReadBack
from treemass.tables.dataset import Dataset

FORMAT_VERSION = 1
_MOST_SHOWN = 12


def fit_summary(dataset: Dataset, study: Study, tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    harvest, advice, problems = study.harvest, tables["recommendations"], tables["problems"]
    n_used = len(np.unique(np.concatenate([fit.rows for fit in study.main])))
    r2 = tables["equations"]["r2"].dropna().agg(["min", "max"]).dropna().map("{:.3f}".format)
    headline = f"{counted(len(tables['recommended']), 'equation')} recommended, from {n_used:,} of "
    headline += counted(len(harvest.trees), harvest.per)
    if len(r2):
        headline += f"; R² {' to '.join(r2.unique())}"
    # Each tree weighs about as much as another in a fit.
    effects = problems["effect"].mask(problems["row"].notna(), 1 / len(harvest.trees))
    summary = {
        "format_version": FORMAT_VERSION,
        "stage": "fit",
        **dataset.about(),
        "per": harvest.per,
        "n_trees": len(harvest.trees),
        "n_trees_used": n_used,
        "response": harvest.response,
        "predictors": list(dict.fromkeys(p for fit in study.main for p in fit.predictors)),
        "by": list(study.by),
        "n_groups": len(study.groups),
        "n_groups_fitted": len(study.own),
        "groups_can_share": study.compared.can_share if study.compared else None,
        "groups_verdict": study.compared.verdict if study.compared else None,
        "recommendations": advice.astype(object).where(advice.notna(), None).to_dict("records"),
        "findings": describe_findings(tables, harvest.settings),
        **doubts_of(dataset, problems.assign(effect=effects), headline),
        "reading": ReadBack(dataset).of_harvest(harvest.plants, harvest.per, harvest.response),
        "left_out": left_out(dataset),
        "settings": harvest.settings.model_dump(mode="json"),
        "tables": list(tables),
    }
    return summary | {"overview": _overview(summary, tables)}


def _overview(summary: dict[str, Any], tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """Return the model, a short table of its equations as text, and what to say under that."""
    equations, response = tables["equations"], summary["response"]
    shown = equations.head(_MOST_SHOWN).assign(
        x=lambda table: table.apply(_predictors, axis=1),
        factor=lambda table: table["correction_factor"].where(table["correction"] == "snowdon"),
    )
    numbers = [name for name in ("a", "b", "c", "d", "factor", "r2", "rsd") if shown[name].count()]
    shown[numbers] = shown[numbers].map("{:.3f}".format)
    columns = ["group", "n", "x", *numbers, "status"]
    table = [columns, *shown[columns].map(str).to_numpy().tolist()]
    terms = [f" + {c} ln {x}" for c, x in (("c", "x2"), ("d", "x3")) if c in numbers]
    model, paragraphs = f"ln {response} = a + b ln x{''.join(terms)}", []
    if (correction := summary["settings"]["correction"]) != "none":
        how = "`factor`" if "factor" in numbers else f"the `{correction}` correction"
        model += f". A prediction is exp(ln {response}) times {how}."
    if n_more := len(equations) - len(shown):
        paragraphs.append(f"equations.csv has {n_more:,} more.")
    paragraphs.append(summary["groups_verdict"] or "")
    advice = [row for row in summary["recommendations"] if row["response"] == response]
    if len(advice) > _MOST_SHOWN:
        paragraphs.append("recommendations.csv says which equation to use for each group, and why.")
    else:
        paragraphs += [f"{row['group']}: {row['reason']}" for row in advice]
    if (published := tables.get("published")) is not None:
        asked = published[published["equation_id"].isin(summary["settings"]["check"])]
        paragraphs += [f"{t.equation_id} on {t.group}: {t.explanation}" for t in asked.itertuples()]
    paragraphs += [f"{finding} See {name}.csv." for name, finding in summary["findings"].items()]
    return {"model": model, "table": table, "paragraphs": list(filter(None, paragraphs))}


def _predictors(equation: Any) -> str:
    if equation["form"] == "ln":
        return ", ".join(equation[["x1", "x2", "x3"]].dropna())
    density = "density in g/cm3 * " if equation["form"] == "ln_rho_d2h" else ""
    return f"{density}{equation['x1']}^2 * height_m"
