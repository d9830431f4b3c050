"""Write resources/generic/library_ladder_errors.csv, the record that the benchmark compares with.

It refits the `library.*` lines without each team, so it needs the code that fitted them. Run it
in a checkout of commit 4f1d333, after `treemass fetch`: `python score_library_ladder.py FILE`.
"""

import sys

import pandas as pd
from treemass.audit.library import benchmark as released
from treemass.audit.library.relations import Relation
from treemass.audit.library.trees import library_of

from treemass.equations.catalogue import published_equations
from treemass.locations import resources_dir
from treemass.tables.ingest import read_dataset

TOLD = ["species", "latitude_deg", "longitude_deg"]


def case(name, plants, pool, diameter):
    plants = plants.dropna(subset=[f"{pool}_kg", diameter])
    plants = plants[(plants[diameter] >= 1) | (diameter != "dbh_cm")]
    plants = plants[plants.groupby("site")["site"].transform("size") >= 10]
    trees = plants[["team", "site", "species_name", *TOLD, diameter]]
    about = {"case": name, "pool": pool, "diameter": diameter, "plot": name + " " + trees["site"]}
    return trees.assign(**about, weighed_kg=plants[f"{pool}_kg"])


def main(path):
    folders = (resources_dir() / "datasets" / f"tree_biomass_library_{p}" for p in ("agb", "bgb"))
    library, settings = library_of(*map(read_dataset, folders)), released.EstimateSettings()
    above, below = library.above.plants, library.below.plants
    papers = [equation for equation in published_equations() if equation.origin == "paper"]
    tried = released.published_predictions(library, papers)
    cases = [
        case("dbh", above, "agb", "dbh_cm"),
        case("d10", above, "agb", "d10_cm"),
        case("independent", released.independent_trees(above), "agb", "dbh_cm"),
        case("roots_dbh", below, "bgb", "dbh_cm"),
        case("roots_d10", below, "bgb", "d10_cm"),
    ]
    trees, sums = pd.concat(cases, ignore_index=True), []
    for team, own in trees.groupby("team"):
        relations = {Relation("agb_kg", diameter) for diameter in own["diameter"]}
        for diameter in set(own.loc[own["pool"] == "bgb", "diameter"]):
            relations |= {Relation("bgb_kg", diameter), Relation("root_shoot_ratio", "agb_kg")}
        names = set(own["species_name"].dropna())
        lines = released.fit_generics(library.without(team), relations, names).equations
        errors = released.site_errors(tried[tried["team"] != team])
        rows = own[[*TOLD, "dbh_cm", "d10_cm", "plot"]].assign(site=own["plot"], plot_area_ha=1.0)
        engine = released.Engine([*papers, *lines], errors, settings)
        sums.append(engine.estimate_block(rows, None)[1].sums)
    plots = released.plots_table(released.Survey(released.merge_sums(sums), settings))
    sites = trees.groupby(["plot", "case", "pool", "site"], as_index=False)["weighed_kg"].sum()
    sites = sites.merge(plots.drop(columns="site"), on="plot")
    table = sites.assign(format_version=1)[["format_version", "case", "site"]]
    for end in ("", "_lo", "_hi"):
        tonnes = sites[f"agb_t_ha{end}"].where(sites["pool"] == "agb", sites[f"bgb_t_ha{end}"])
        table[f"error_pct{end}"] = (100 * (1000 * tonnes / sites["weighed_kg"] - 1)).round(2)
    table.to_csv(path, index=False)


if __name__ == "__main__":
    main(sys.argv[1])
