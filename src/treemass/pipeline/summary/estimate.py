"""The summary of an estimate, which `summary.json` stores and every front only formats."""

from typing import Any

from treemass.inventory.engine import Engine, Tables
from treemass.pipeline.summary import stock
from treemass.pipeline.summary.cautions import doubts_of, left_out
from treemass.pipeline.summary.read_back import ReadBack
from treemass.tables.dataset import Dataset

FORMAT_VERSION = 1
_COUNTS = ("n_trees", "n_dead", "n_stems", "n_unestimated", "n_stems_unmeasured")


def estimate_summary(dataset: Dataset, engine: Engine, tables: Tables) -> dict[str, Any]:
    *earlier, latest = stock.stocks(tables)
    counts = stock.latest_census(tables)
    headline = _headline(latest, has_censuses=len(tables.listed) > 1)
    if tables.equations["simulated"].any() and not dataset.spec.simulated:
        headline += ", by equations from simulated trees, so do not use it"
    return {
        "format_version": FORMAT_VERSION,
        "stage": "estimate",
        **dataset.about(),
        **{name: int(tables.listed[name].sum()) for name in _COUNTS},
        "n_stands": len(tables.stands),
        "n_plots": len(tables.plots[["site", "stratum", "plot"]].drop_duplicates()),
        "n_sites": len(tables.sites["site"].unique()),
        "censuses": tables.estate["census"].dropna().tolist(),
        "has_plot_areas": bool(tables.estate["agb_t_ha"].notna().any()),
        "has_stratum_areas": bool(tables.estate["area_ha"].notna().any()),
        **doubts_of(dataset, tables.problems, headline),
        "reading": ReadBack(dataset).of_inventory(tables, latest["census"]),
        "stock": latest,
        "earlier_stocks": earlier,
        "left_out": left_out(dataset, counts["n_unestimated"], counts.get("n_plots_left_out", 0)),
        "change": stock.changes(tables),
        "calibration": stock.calibration(tables, engine.felled),
        "basis": stock.basis(tables),
        "limits": list(stock.limits(tables, engine.settings)),
        # The equations' paths differ between machines; equations.csv holds their hashes instead.
        "settings": engine.settings.model_dump(mode="json", exclude={"equations", "calibrate"}),
        "tables": list(tables.by_name()),
    }


def _headline(latest: dict[str, Any], *, has_censuses: bool) -> str:
    per_ha, tonnes = latest["per_ha"].get("co2e"), latest["tonnes"].get("co2e")
    if not (figure := per_ha or tonnes):
        return "no estimate"
    text = f"{figure['text']} t CO2-e" + ("/ha" if per_ha else f" {latest['tonnes_in']}")
    if figure["limits"]:
        text += f" (95% interval {figure['limits']})"
    if latest["area_ha"]:
        text += f", or {tonnes['text']} t {latest['tonnes_in']}"
    return f"{text}, at the census of {latest['census']}" if has_censuses else text
