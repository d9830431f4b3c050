# Plots, censuses and repeats, judged over a whole table.

no_label:
  error: The row has no {key}, though others have.
two_plot_areas:
  error: >-
    Two areas for one plot: its rows disagree. If the plot is nested, give each row its
    `size_class`.
two_stratum_areas:
  error: Two areas for one stratum. A stratum's name must be unique across sites.
two_class_limits:
  error: This size class has two different limits.
no_size_class:
  error: The row has no size class, though its plot is nested.
classes_overlap:
  error: The size classes of this plot overlap.
plot_not_listed:
  error: This {plot} is not listed in {file}.
plot_has_error:
  error: This plot has an error in {file}.
in_no_class:
  error: The stem is in none of its plot's classes in {file}.
plot_listed_twice:
  error: >-
    {file} lists this plot more than once, and the row has no {key} to choose by.
differs_from_plots:
  error: >-
    Two values for one plot: this one differs from that in {file}.
tag_of_two_species:
  warning: >-
    An earlier row gives this tag another species, and the two were joined as stems of one plant. If
    the tags start again for each species, name both headers, as in the answer `columns: {tree:
    [Species, Tree]}`.
duplicate_stem:
  error: >-
    An earlier row of this plot and census has the same tree and stem. If the tags start again, name
    the header that tells them apart too, as in the answer `columns: {tree: [Transect, Tree]}`.
same_tag_and_size:
  warning: >-
    An earlier row has the same tag and size. Both were kept, as stems of one plant; delete this one
    if it is a duplicate.
empty_plot:
  note: The row names no plant, so its plot counts as empty.
plots_lost:
  warning: >-
    These plots were left out, as none of their rows can be used: {plots}.
plots_missed:
  warning: >-
    These plots are missing from a census of their site, and count as not measured then: {plots}. If
    one was empty, add a row with its plot and census.
plots_in_several_files:
  warning: >-
    The same plots are in more than one file or sheet: {plots}. What does each file or sheet hold?
nests_without_areas:
  warning: >-
    These nested plots differ in size, but all were scaled by one area. Give each row its own.
nameless_plot:
  warning: Some rows have `{name}` for their plot. Is that a plot?
lookalike_names:
  warning: >-
    `{one}` and `{other}` look alike, but were kept apart. If they are the same, spell them alike.
dates_joined:
  warning: The dates under `{header}` run from {span}. Are they one survey?
dates_without_pause:
  error: The dates under `{header}` run without a pause from {span}. Are they one survey?
no_tag_measured_twice:
  error: >-
    `{header}` has {n} dates, but no tag was measured on more than one. Are they one survey?
measured_again:
  error: This stem was measured shortly before, so this row may be an audit and not a new census.
census_without_diameters:
  note: No diameter was measured at {census}, so there is no total or change for it.
  qualifies: total
plot_may_be_unvisited:
  error: >-
    Some plots have no plants, and say {remarks} under `{header}`. Were they surveyed? An empty plot
    counts as 0 t/ha, and one that was not surveyed is left out.
plot_may_be_empty:
  warning: Some plots have only {remarks} under `{header}`, and no size. Were those plots empty?
