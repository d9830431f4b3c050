# Rows that are not plants, or whose plant cannot be used.

row_not_data:
  note: This row is not data, and was left out.
size_over_whole:
  error: A crown, class or plot exceeds its whole.
bad_count:
  error: A count of plants must be given, as a whole number.
wood_too_light:
  error: No wood is this light. If it is in g/cm3, say so in the header.
death_not_dated:
  error: This must be the year or date of the plant's death, or blank.
death_without_census:
  warning: >-
    No year or date says when the plants were measured, so each with a time of death counts as dead.
    If they were measured alive, give the year, as in the answer `columns: {census: {value: 2010}}`.
unknown_height_of_measurement:
  error: >-
    No equation takes a diameter from this height on the stem, which is shown in cm. They take 0, 3,
    10, 30, 50 or 120 to 140 cm, and an inventory may go higher. Fill in the height, check its unit,
    or change it to 130 cm if that is near enough.
unknown_basal_area_height:
  error: This must be 0, 10, 30, 50 or 120 to 140 cm.
area_differs_from_sides:
  warning: This area (shown in ha) was used, but the plot's sides or radius give another.
zero_stem:
  note: A size of 0 means that the plant is below the height of measurement.
zero_size:
  warning: A size of 0 was read as missing.
negative_mass:
  warning: A negative mass was read as missing.
zero_mass:
  warning: A mass of zero is left out of the fits.
stems_pooled:
  note: A plant's stems were pooled as the root of the sum of their squares.
one_status_for_censuses:
  note: >-
    `{header}` was read as the status at the last census. A dead plant counts as alive at any
    earlier census that measured it.
  qualifies: change
plant_gone:
  note: The plant has no value at the last census, so it is taken to have gone.
no_size:
  warning: The row has no diameter or other measure of size.
no_diameter:
  warning: The stem has no diameter or girth.
dead_as_name:
  error: This plant has `dead` for its name, but would count as live.
not_marked_alive:
  error: This plant is not marked as alive, but would count as live.
repeated_header:
  note: This row repeats the header, and was left out.
summary_row:
  note: This row is a total or a summary, and was left out.
left_out:
  note: This row was left out, as `leave_out` says.
note_row:
  note: This row is a note or a stray cell, and was left out.
possible_summary:
  warning: This row was read as a plant. Delete it if it is a summary.
second_header:
  error: >-
    row {row} is a second header, unlike the first. Put each table in a file of its own, and list
    them in dataset.yaml as `file: [first.csv, second.csv]`.
too_many_cells:
  error: >-
    The row has more cells than the header's {width}, so they may be out of place. A cell with
    `{delimiter}` in it needs quotation marks.
uneven_row:
  warning: The row does not have the header's {width} cells. Check that none is out of place.
unlabelled_total:
  warning: This row has no labels and looks like a total or a mean, so it was left out.
unlabelled_row:
  warning: This row has no labels, and was read as a plant. Delete it if it is a total.
rows_under_headings:
  error: The rows stand in groups, under the headings {headings}. Is each group a {key}?
heading_recurs:
  warning: >-
    `{heading}` heads several groups of rows, which were added up. If they are different plots or
    visits, give each a heading of its own.
heading_of_dead:
  warning: The plants below this heading may be dead, but count as live. Give them a `status`.
