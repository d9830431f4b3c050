"""The one way in: adjust a table's plan for each design that its cells show."""

from treemass.core.doubts import Doubts
from treemass.tables.designs import classes, deaths, factors, heights, tallies
from treemass.tables.designs.sheet import PlannedSheet
from treemass.tables.spec import DatasetSpec


def read_designs(sheet: PlannedSheet, role: str) -> Doubts:
    """Add to the sheet's plan the columns and translations of its design, and yield any doubts."""
    sheet.unread_if_detected("trees_ha")  # its header alone may as well describe the plot
    if role == "inventory":
        yield from classes.read_classes(sheet)
        yield from tallies.read_tally(sheet)
        deaths.read_deaths(sheet)
    else:
        sheet.unread_if_detected("died")
    heights.read_heights_of_measurement(sheet)
    if role != "harvest":
        yield from factors.read_basal_area_factor(sheet, role)
    if role == "inventory":
        yield from factors.read_plants_per_ha(sheet)
        settings = sheet.table.estimate if isinstance(sheet.table, DatasetSpec) else {}
        if "plot_area_ha" not in settings and not sheet.plan.has_table_of_plots:
            yield from factors.read_area_in_title(sheet)
            factors.read_area_of_small_sites(sheet)
