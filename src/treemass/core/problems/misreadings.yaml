# Signs that a sheet means something other than it was taken to.

seems_dead:
  error: This plant seems to be dead, but would count as live.
may_be_dead:
  warning: Some plants have {marks} under `{header}`. Are they still alive?
may_not_belong:
  warning: Some rows have {marks} under `{header}`. Should they count in the total?
tags_recur_under_column:
  error: >-
    {subject} appears with {values} under `{header}`. What does `{header}` tell apart?
plots_recur_under_column:
  error: >-
    {subject} appears with {values} under `{header}`. What does `{header}` tell apart?
which_species:
  warning: The name `{name}` is used for several species. Which is meant?
nearly_equal_stems:
  error: >-
    {stems} are nearly equal on almost every plant, which is rare for separate stems. {advice}
shared_tag:
  error: Many rows have the tag {tags} under `{header}`. Are they separate plants, or stems of one?
tags_repeat:
  warning: >-
    Most tags under `{header}` appear again further down. Are rows with the same tag stems of one
    plant? If they are from another plot or visit, add a column that says which.
untagged_stem:
  warning: >-
    Row {row} has a size and no tag. Is such a row a plant of its own, or another stem of the plant
    above it?
more_stems_than_sizes:
  warning: >-
    `{header}` gives some plants more stems than were measured. Stems with no size add no mass, so
    give every stem a size of its own.
likely_other_unit:
  error: >-
    The numbers under `{header}` look like {unit}, and not {assumed}{why}. Which unit are they in?
northern_latitude:
  warning: These latitudes are north of the equator; in Australia they are negative.
very_thick:
  warning: Very few trees are this thick. Check the diameter.
very_tall:
  warning: This is very tall for so thin a stem. Check the height.
year_as_age:
  warning: This looks like a year, and not an age. The default model ignores it.
remark_on_girth:
  warning: >-
    The remark mentions a girth, but the size was read as a diameter. If it is a girth, move it to a
    column of girths.
remark_on_death:
  warning: >-
    The remark mentions dead plants, but every plant was counted as live. If any are dead, add a
    column `status` that says which.
remark_on_subsample:
  warning: >-
    The remark says that only part of a plot was measured, but its whole area was used. The total
    may be too low. Give each row the area on which it was measured.
remark_on_empty_plots:
  warning: >-
    The remark mentions plots without plants. Give each a row with no size, or the mean is too high.
remark_on_stems:
  warning: >-
    The remark seems to mention more stems or plants than were counted. Give each its own size.
name_suggested:
  warning: treemass does not know `{name}`. Is it misspelt?
