# An estimate's totals and changes.

no_plot_area:
  note: >-
    No plot area is given, so there is no figure per hectare. Add a column `plot_area_ha`, or give
    every plot one area with the setting `plot_area_ha`.
  qualifies: total
plots_left_out:
  warning: The mean per hectare leaves out {n} plots, which have {cause}.
stand_and_plants:
  warning: >-
    Plots with both a stand's figure and measured plants: {n}. The two are added, so a plant that is
    part of the stand counts twice.
no_stratum_area:
  note: >-
    Not every stratum has an area, so the estate's mean weighs all plots alike and its tonnes are
    empty.
strata_missed:
  warning: Some strata have no usable plot, so the total covers only the others.
census_undated:
  warning: This census is not a date or a year, so it is left out of the change.
  qualifies: change
censuses_not_comparable:
  warning: >-
    The change up to this census cannot be worked out for a whole {scope}, as its plots are new and
    lie in other strata than those of the census before.
  qualifies: change
censuses_too_close:
  warning: >-
    Different plots were measured within 60 days, and were taken as two censuses with a change
    between them. If they are one survey, give all their rows one date.
  qualifies: change
no_tag_recurs:
  note: >-
    No tag recurs from the census before, so the change is untracked, and is not split into growth,
    recruits and deaths. Visits to plots: {n}.
  qualifies: change
equation_changed:
  warning: >-
    A different equation was used at each census for {plants}, and the difference counts as growth.
    change.csv has its size, under agb_equation_step_t_ha. To use one equation throughout, name it
    with the setting `equation`.
  qualifies: change
root_equation_changed:
  warning: >-
    A different equation was used at each census for the roots of {plants}, and the difference
    counts as growth. change.csv has its size, under bgb_equation_step_t_ha.
  qualifies: change
pin_unused:
  warning: You chose this equation{whom}, but it was applied to nothing. It needs {needs}.
equation_unusable:
  warning: >-
    Your equation is never chosen: {reason}.
rival_equations:
  warning: >-
    {used} was applied, but {rivals} would suit the same plants, and nothing in the inventory tells
    them apart. Name the right one with the setting `equation`.
own_equations_unused:
  warning: None of your own equations was applied to any plant.
denser_than_forests:
  warning: >-
    {where} {figures}, which is more than forests reach. Most likely {cause}.
sparser_than_woodland:
  warning: >-
    The plots have under one plant a hectare. Most likely their areas are in m², and not in ha.
counted_as_zero:
  note: >-
    A diameter of 0 counts as 0 kg, for {n} plants. That is right for a seedling below the height of
    measurement. If 0 means not measured, the total is too low.
  qualifies: total
no_allowance_for_taper:
  warning: >-
    {share} of the mass is in {plants} measured above breast height. Their diameters were taken as
    DBH with no allowance for taper, so their mass is likely too low.
class_midpoints:
  note: >-
    {share} of the mass is in {plants} taken at the midpoint of a diameter class. The intervals
    include the classes' widths, but not a lean towards one end of every class.
  qualifies: total
counted_without_diameter:
  warning: >-
    No diameter is given for {n} live trees that were counted at a point. They add no mass or basal
    area, so the total is too low.
no_stand_equation:
  warning: >-
    No stand equation gives a mass for {names}. That is {share} of the stands' basal area, and its
    mass is missing from the total.
absent_but_alive:
  warning: >-
    This census lacks {plants} that the censuses before and after it found alive. Its total is too
    low by their mass.
plots_not_covered:
  note: >-
    This total leaves out {n} plots, which were last measured at an earlier census. To total the
    latest census of each plot, use the setting `latest_census`.
  qualifies: total
missed_in_change:
  note: The change leaves out {plants}{mass}, alive at both censuses but not measured at both.
  qualifies: change
most_tags_vanish:
  warning: >-
    Most tags are gone in {plots}, with no record of death, so {n} plants count as having died. Most
    likely {cause}.
  qualifies: change
change_has_unlikely_growth:
  warning: >-
    The change includes {n} tagged plants that grew or shrank by more than is likely. Most likely
    {cause}.
  qualifies: change
dead_but_grew:
  warning: >-
    The sheet has {plants} that grew while marked dead at both censuses. Most likely the status is
    that of the later census only, and the earlier total is too low.
  qualifies: change
height_of_measurement_moved:
  warning: >-
    The height of measurement moved on {plants}. Part of the change comes from that, and is not
    growth.
  qualifies: change
harvest_unsettled:
  warning: >-
    This estimate rests on the harvest {name}, which has an open question. {question} Fit that
    harvest to see the choices, and answer it there.
