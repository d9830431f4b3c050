"""From the loads on a field sheet to the dry mass, carbon and leaf area of each tree or stem."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from treemass.core.array_types import Floats
from treemass.core.doubts import Doubt, Doubts
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.vocabulary import WIDE_COMPONENTS
from treemass.errors import InputError
from treemass.fitting.harvest import roots
from treemass.fitting.harvest.checks import check_loads
from treemass.fitting.harvest.components import ABOVE_GROUND, BELOW_GROUND, POOLS, SPELLINGS
from treemass.fitting.harvest.plants import PLACE_KEYS, codes_of, plant_codes
from treemass.fitting.settings import FitSettings

_MOISTURE = ("fresh_kg", "subsample_fresh_g", "subsample_dry_g")
WIDE_COLUMNS = tuple(f"{part}_{name}" for part in WIDE_COMPONENTS for name in _MOISTURE)
LOAD_COLUMNS = (*_MOISTURE, "dry_kg", "carbon_pct", "subsample_area_cm2", "core_diameter_cm")
CM2_PER_G_TO_M2_PER_KG = 0.1
_OF_THE_LOAD = (*LOAD_COLUMNS, *WIDE_COLUMNS, "component", "core", "names_no_stem")


@dataclass(frozen=True, eq=False)
class FieldSheet:
    trees: pd.DataFrame
    components: pd.DataFrame  # dry mass and carbon of each component of each tree
    fine_roots: pd.DataFrame  # t/ha in each place that has `fine_root` cores


def sum_field_sheet(rows: pd.DataFrame, settings: FitSettings, runner: Runner) -> FieldSheet:
    """Return each tree's or stem's masses from a sheet of weighed loads.

    A load's dry mass in kg is its fresh mass times its subsample's dry over fresh mass. Its carbon
    is that times `carbon_pct`, or else the carbon fraction in `settings`.

    References
    ----------
    Ritson and Sochacki (2003), Forest Ecology and Management 175, 103-117, section 2.
    """
    rows = _number_plants_and_stems(rows)
    loads = _dried_loads(rows, settings, runner)
    fine = loads.component == "fine_root"
    fine_roots = _fine_roots(loads[fine], runner)
    rows, loads = rows[~rows.unit.isin(loads.unit[fine])], loads[~fine]
    if "component" in rows:
        untagged = loads["tree"].isna() if "tree" in loads else pd.Series(True, loads.index)
        runner.hear(Doubt(about("load_not_placed"), "tree", rows=loads[untagged]))
        if "names_no_stem" in loads and settings.per != "plant":
            _require_stems(loads[loads.component.isin(list(ABOVE_GROUND))], runner)
    trees = _one_row_per_unit(rows, runner)
    # Roots belong to the plant, so they are entered on its first stem.
    first_unit = rows.groupby("plant").unit.min()
    below = loads.component.isin(BELOW_GROUND)
    loads = loads.assign(unit=loads.unit.mask(below, loads.plant.map(first_unit)))
    runner.hear(_absent_components(trees, loads))
    runner.hear(check_loads(loads))
    parts = _components(trees, loads, runner)
    for name, values in _pools(parts, loads).reindex(trees.index).dropna(axis=1, how="all").items():
        trees[name] = trees[name].fillna(values) if name in trees else values
    labels = trees.filter(["file", "row", *PLACE_KEYS, "tree", "stem", "species"])
    components = labels.join(parts.set_index("unit"), how="inner").reset_index(drop=True)
    return FieldSheet(trees.drop(columns="plant").reset_index(drop=True), components, fine_roots)


def _number_plants_and_stems(rows: pd.DataFrame) -> pd.DataFrame:
    """Add `plant` and `unit`. A unit is a stem, or a plant whose stems were not told apart."""
    rows = rows.assign(plant=plant_codes(rows))
    if "component" not in rows:
        return rows.assign(unit=np.arange(len(rows)))
    if "stem" in rows:
        rows["names_no_stem"] = rows["stem"].isna()
        rows["stem"] = rows["stem"].fillna(rows.groupby("plant")["stem"].transform("first"))
    return rows.assign(unit=codes_of(rows, ["plant", "stem"]))


def _require_stems(above: pd.DataFrame, runner: Runner) -> None:
    """Refuse a load that names no stem, where several stems of its plant were weighed."""
    several = above.groupby("plant").unit.transform("nunique") > 1
    message = "name the stem that this load came from, or set `per: plant` to add up the plant."
    runner.hear(
        Doubt(
            about("load_not_placed").but(message), "stem", rows=above[several & above.names_no_stem]
        )
    )


def _one_row_per_unit(rows: pd.DataFrame, runner: Runner) -> pd.DataFrame:
    own = rows.drop(columns=list(_OF_THE_LOAD), errors="ignore")
    units = own.groupby("unit")
    for name in own.columns.difference(["unit", "row", "file", "record_id"]):
        differs = own[name].notna() & (own[name] != units[name].transform("first"))
        runner.hear(Doubt(about("loads_disagree"), name, rows=own[differs]))
    return units.first()


def _absent_components(trees: pd.DataFrame, loads: pd.DataFrame) -> Doubts:
    """Warn of a tree that lacks a load that most trees have, and so comes out too light."""
    for pool in (list(ABOVE_GROUND), ["root", "loose_root"]):
        weighed = loads[loads.component.isin(pool)]
        for component, units in weighed.groupby("component").unit.unique().items():
            if len(units) > weighed.unit.nunique() / 2:
                lacking = trees.index.isin(weighed.unit) & ~trees.index.isin(units)
                yield Doubt(about("load_missing", part=component), "component", rows=trees[lacking])


def _components(trees: pd.DataFrame, loads: pd.DataFrame, runner: Runner) -> pd.DataFrame:
    masses = ["dry_kg", "carbon_kg"]
    loose = loads.component.isin(["loose_root", "core_root"])
    known = loads[~loose].groupby(["unit", "component"])[masses].sum(skipna=False).reset_index()
    if not loose.any():
        return known
    unplaced = loads["plot"].isna() if "plot" in loads else True
    message = "loose roots are shared out by plot, so name the plot."
    runner.hear(Doubt(about("load_not_placed").but(message), "plot", rows=loads[loose & unplaced]))
    shares = pd.DataFrame({mass: _loose_roots(trees, loads, mass, runner) for mass in masses})
    runner.hear(
        Doubt(
            about("roots_not_shared"), "bgb_kg", rows=trees.loc[shares.index[shares.dry_kg.isna()]]
        )
    )
    plots = codes_of(trees, PLACE_KEYS)
    cored = plots.isin(plots[loads.unit[loads.component == "core_root"]])
    if cored.any():
        runner.hear(
            Doubt(
                about("plot_not_cored"),
                "bgb_kg",
                rows=trees[~cored & trees.index.isin(shares.index)],
            )
        )
    allocated = shares.assign(component="loose_root").reset_index()
    return pd.concat([known, allocated]).sort_values(["unit", "component"], ignore_index=True)


def _loose_roots(trees: pd.DataFrame, loads: pd.DataFrame, mass: str, runner: Runner) -> pd.Series:
    """Return each dug tree's share of its plot's loose roots, as dry mass or as carbon."""
    dug = trees.loc[np.unique(loads.unit[loads.component.isin(BELOW_GROUND)])]

    def total(components: list[str], column: str) -> pd.Series:
        sums = loads[loads.component.isin(components)].groupby("plant")[column].sum(skipna=False)
        absent = np.nan if "top" in components else 0.0
        return sums.reindex(dug.plant, fill_value=absent).set_axis(dug.index)

    top_kg = total(list(ABOVE_GROUND), "dry_kg")
    if "agb_kg" in trees:
        top_kg = top_kg.fillna(dug.plant.map(trees.groupby("plant").agb_kg.sum(min_count=1)))
    cores = _whole_cores(loads[loads.component == "core_root"], ["unit"], runner)
    cored_area = pd.Series(roots.core_area_m2(cores.core_diameter_cm), cores.index)
    cored_area = cored_area.groupby(cores.unit).sum().reindex(dug.index)
    subplot_area = dug.reindex(columns=["dug_area_m2"]).dug_area_m2
    unknown_area = cored_area.notna() & ~(subplot_area > 0)
    message = "give the area of this cored tree's sub-plot."
    runner.hear(Doubt(about("load_not_placed").but(message), "dug_area_m2", rows=dug[unknown_area]))
    in_cores = total(["core_root"], mass)
    return roots.allocate_loose_roots(
        codes_of(dug, PLACE_KEYS),
        (top_kg + total(["root"], "dry_kg")).where(in_cores.notna()),
        total(["loose_root"], mass),
        roots.scale_cores(in_cores, cored_area, subplot_area),
    )


def _whole_cores(sections: pd.DataFrame, keys: list[str], runner: Runner) -> pd.DataFrame:
    """Sum the sections that share a `core` tag. A row with no tag is a whole core."""
    cores = sections.groupby(codes_of(sections, [*keys, "core"], alone_without="core"))
    unmeasured = ~(cores.core_diameter_cm.transform("first") > 0)
    message = "give the inner diameter of the core."
    runner.hear(
        Doubt(about("load_not_placed").but(message), "core_diameter_cm", rows=sections[unmeasured])
    )
    return cores.first().assign(dry_kg=cores.dry_kg.sum(skipna=False))


def _fine_roots(sections: pd.DataFrame, runner: Runner) -> pd.DataFrame:
    if "tree" in sections:
        message = "a fine_root core belongs to the plot. A core in a tree's sub-plot is core_root."
        runner.hear(
            Doubt(
                about("load_not_placed").but(message),
                "tree",
                rows=sections[sections["tree"].notna()],
            )
        )
    keys = [key for key in PLACE_KEYS if key in sections]
    cores = _whole_cores(sections, keys, runner).dropna(subset="dry_kg")
    found = []
    for _, place in cores.groupby(codes_of(cores, keys)):
        mean, se = roots.fine_roots_t_ha(place.dry_kg, place.core_diameter_cm)
        estimate = {"n_cores": len(place), "fine_root_t_ha": mean, "fine_root_t_ha_se": se}
        found.append(place.iloc[0][keys].to_dict() | estimate)
    return pd.DataFrame(found)


def _pools(parts: pd.DataFrame, loads: pd.DataFrame) -> pd.DataFrame:
    """Return each unit's pools: NaN if a load has no dry mass, or was mixed with another pool."""

    def total(components: list[str], column: str = "dry_kg") -> pd.Series:
        return parts[parts.component.isin(components)].groupby("unit")[column].sum(skipna=False)

    above, below = list(ABOVE_GROUND), list(BELOW_GROUND)
    pools = {"agb_kg": total(above), "bgb_kg": total(below)}
    for pool in POOLS:
        inside = [name for name, (held, _) in ABOVE_GROUND.items() if pool in held.split()]
        mixing = [name for name, (_, mixed) in ABOVE_GROUND.items() if pool in mixed.split()]
        pools[f"{pool}_kg"] = total(inside).drop(total(mixing).index, errors="ignore")
    plant = loads.groupby("unit").plant.first()
    top_carbon = total(above, "carbon_kg").groupby(plant).sum(skipna=False)
    pools["carbon_kg"] = total(below, "carbon_kg") + plant.map(top_carbon)
    leaves = loads[loads.component == "leaf"].groupby("unit").leaf_m2.sum(skipna=False)
    pools["leaf_area_m2"] = leaves.reindex(pools["leaf_kg"].index)
    return pd.DataFrame(pools)


def is_field_sheet(rows: pd.DataFrame) -> bool:
    return bool({"fresh_kg", "dry_kg", *WIDE_COLUMNS} & set(rows.columns))


def _dried_loads(rows: pd.DataFrame, settings: FitSettings, runner: Runner) -> pd.DataFrame:
    """Return a row for each load, with `dry_kg`, `carbon_kg` and `leaf_m2`."""
    loads = _long_form(rows)
    loads = loads.assign(**{name: np.nan for name in LOAD_COLUMNS if name not in loads})
    loads["component"] = _component_names(loads, runner)
    for name in LOAD_COLUMNS:
        runner.hear(
            Doubt(
                about("impossible_load").but("this cannot be negative."),
                name,
                rows=loads[loads[name] < 0],
            )
        )
    runner.hear(
        Doubt(about("impossible_load"), "dry_kg", rows=loads[loads.dry_kg > loads.fresh_kg])
    )
    percent = loads.carbon_pct
    runner.hear(
        Doubt(
            about("carbon_not_percent"), "carbon_pct", rows=loads[(percent < 10) | (percent > 90)]
        )
    )
    dry = loads.dry_kg.fillna(loads.fresh_kg * _dry_fraction(loads, runner))
    dry = dry.mask(dry.isna() & (loads.fresh_kg == 0), 0.0)
    for part, undried in loads[dry.isna()].groupby("component"):
        runner.hear(Doubt(about("no_dry_mass", part=part), "fresh_kg", rows=undried))
    below = loads.component.isin(BELOW_GROUND)
    usual = np.where(below, settings.carbon_fraction_below, settings.carbon_fraction_above)
    fraction = (percent / 100).fillna(pd.Series(usual, loads.index))
    specific_area = _shared_ratio(loads, "subsample_area_cm2", "subsample_dry_g")[0]
    leaf_m2 = (dry * specific_area * CM2_PER_G_TO_M2_PER_KG).where(loads.component == "leaf")
    return loads.assign(dry_kg=dry, carbon_kg=dry * fraction, leaf_m2=leaf_m2)


def leaf_area_index(leaf_t_ha: ArrayLike, specific_leaf_area_m2_kg: ArrayLike) -> Floats:
    """Return leaf mass per m² of ground times specific leaf area: m² of leaf (one side) per m².

    References
    ----------
    Burrows et al. (2000), Australian Journal of Botany 48, 707-714.
    """
    leaf_kg_m2 = np.asarray(leaf_t_ha, dtype=np.float64) / roots.T_HA_PER_KG_M2
    return leaf_kg_m2 * np.asarray(specific_leaf_area_m2_kg, dtype=np.float64)


def _long_form(rows: pd.DataFrame) -> pd.DataFrame:
    # A plant may be measured and not weighed, and a row of the file may have become several stems.
    weighed = rows.filter([*_MOISTURE, "dry_kg", *WIDE_COLUMNS]).notna().any(axis=1)
    if "component" in rows:
        weighed |= rows.component.notna() & ~rows.filter(["file", "row"]).duplicated()
    rows = rows[weighed]
    plain = rows.drop(columns=list(WIDE_COLUMNS), errors="ignore")
    parts = []
    if {"fresh_kg", "dry_kg"} & set(rows.columns):
        labelled = plain if "component" in plain else plain.assign(component="top")
        own = labelled.filter([*_MOISTURE, "dry_kg", *rows.filter(["component"])])
        parts.append(labelled[own.notna().any(axis=1)])
    for part in WIDE_COMPONENTS:
        names = {f"{part}_{name}": name for name in _MOISTURE if f"{part}_{name}" in rows}
        if names and f"{part}_fresh_kg" not in rows:
            raise InputError(f"{next(iter(names))} needs {part}_fresh_kg beside it.")
        if names:
            wide = plain.drop(columns=[*_MOISTURE, "dry_kg"], errors="ignore")
            wide = wide.join(rows[list(names)].rename(columns=names)).assign(component=part)
            parts.append(wide.dropna(subset="fresh_kg") if part == "root" else wide)
    return pd.concat(parts, ignore_index=True)


def _component_names(loads: pd.DataFrame, runner: Runner) -> pd.Series:
    known = [*ABOVE_GROUND, *BELOW_GROUND]
    spellings = {name: name for name in known} | SPELLINGS
    spellings |= {f"{spelling}s": name for spelling, name in spellings.items()}
    written = loads.component.astype("str").str.strip().str.lower()
    components = written.str.replace(r"[\s-]+", "_", regex=True).map(spellings).astype("str")
    runner.hear(
        Doubt(
            about("unknown_component", known=", ".join(known)),
            "component",
            rows=loads[components.isna()],
        )
    )
    return components


def _dry_fraction(loads: pd.DataFrame, runner: Runner) -> pd.Series:
    fresh, dry = loads.subsample_fresh_g, loads.subsample_dry_g
    gained = about("impossible_load").but("the subsample is heavier dry than fresh.")
    runner.hear(Doubt(gained, "subsample_dry_g", rows=loads[dry > fresh]))
    vanished = about("impossible_load").but("a subsample cannot dry to nothing.")
    runner.hear(Doubt(vanished, "subsample_dry_g", rows=loads[(dry == 0) & (fresh > 0)]))
    fraction, source = _shared_ratio(loads, "subsample_dry_g", "subsample_fresh_g")
    borrowed = source.notna() & loads.dry_kg.isna() & (loads.fresh_kg > 0)
    for (part, whose), some in loads[borrowed].groupby(["component", source[borrowed]]):
        runner.hear(
            Doubt(about("moisture_borrowed", part=part, whose=whose), "subsample_dry_g", rows=some)
        )
    unusual = (dry / fresh < 0.15) & loads.dry_kg.isna()
    runner.hear(Doubt(about("subsample_very_wet"), "subsample_dry_g", rows=loads[unusual]))
    return fraction


def _shared_ratio(loads: pd.DataFrame, top: str, bottom: str) -> tuple[pd.Series, pd.Series]:
    """Return each load's top/bottom, or else that of the nearest like loads, and whose it is."""
    ratio = (loads[top] / loads[bottom]).where(loads[bottom] > 0)
    sampled = loads[[top, bottom]].where(ratio.notna(), axis=0)
    source = pd.Series(None, loads.index, dtype="str")
    neighbours = {
        "the same tree's other subsamples": ["unit"],
        "its species at its site": ["site", "species"],
        "its species at other sites": ["species"],
    }
    for description, keys in neighbours.items():
        labels = [loads[key] for key in (*keys, "component") if key in loads]
        sums = sampled.groupby(labels, dropna=False).transform("sum")
        shared = sums[top] / sums[bottom]
        source = source.mask(ratio.isna() & shared.notna(), description)
        ratio = ratio.fillna(shared)
    return ratio, source
