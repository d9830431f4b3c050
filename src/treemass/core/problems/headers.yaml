# What a table's headers leave open, and columns that were not read.

row_not_joined:
  warning: No row of {file} has this {key}, so this row was not read.
join_another_table:
  error: >-
    No {lacking} were found. Are they in another table? If they are in this one, name them, as in
    the answer `columns: {{agb_kg: HEADER}}`.
export_layout:
  note: The headers were read as those of {export}.
column_without_header:
  warning: Column `{header}` has no header, and was not read.
column_not_read:
  note: This column was not read.
fresh_mass_not_read:
  note: This is a fresh mass, and was not read.
measurement_not_read:
  warning: >-
    `{header}` looks like a measurement that matters, but was not read. If it is one, say which, as
    in the answer `columns: {{height_m: HEADER}}`.
units_not_read:
  warning: >-
    `{header}` says {units}, but the sizes were read in {assumed}. Which unit are they in? If it
    differs between rows, write it in each cell, as in `52 mm`.
size_not_found:
  error: No header names a diameter or a girth. Is the size of each stem under {headers}?
may_count_plants:
  error: Does `{header}` say how many plants each row stands for?
may_be_stems:
  error: Are the numbers {where} the sizes of more stems?
column_not_found:
  error: >-
    found no {needed} among the headers in row {row}: {headers}. Name it with the answer `columns:
    {{{example}: HEADER}}`.
row_above_header:
  note: This row is above the header, and was not read.
unit_in_title:
  warning: Row {row} says “{title}”, but `{header}` gives no unit. Which unit is `{header}` in?
unit_assumed:
  note: No unit is given, so it was read in {unit}.
girth_or_diameter:
  warning: The header `{header}` says {said}, but the column was read as a {taken}.
census_given_twice:
  error: >-
    Both the column `{column}` and the header `{header}` give a date. Which says when the plants
    were measured?
format_doubt:
  warning: The encoding was guessed, or a part is unread.
two_candidates:
  error: >-
    {headers} could each give `{column}`. How should they be read?
unclear_number:
  error: What does the number in the header `{header}` mean?
no_height_of_measurement:
  error: >-
    How far up the stem was `{header}` measured? It matters, as a stem is much thicker near the
    ground.
unit_of_some:
  error: >-
    `{one}` is in {unit}, but `{other}` gives no unit. Which unit is `{other}` in?
units_disagree:
  error: >-
    The row of units says `{cell}` for `{header}`, which does not fit that header. Which unit is the
    column in?
tables_side_by_side:
  error: >-
    the headers start again at `{header}`, so these seem to be tables side by side. Put them one
    below another, with a column for the plot. If it is one table, leave out each repeated header
    with the answer `ignore: [HEADER]`.
several_sheets:
  error: The sheets {sheets} could each be the table. Which should be read?
