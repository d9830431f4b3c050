# Cells that cannot be read as they stand.

error_cell:
  error: >-
    This cell holds an error in place of a value. Correct or clear it; or, if it stands for no
    value, say so with the answer `missing: WORD`.
uncalculated_formula:
  error: This formula has no stored value. Open the workbook in a spreadsheet program and save it.
not_a_number:
  error: >-
    This is not a number. If it stands for no value, say so with the answer `missing: WORD`.
too_many_stems:
  error: A cell can list at most 200 stems.
stray_decimal_comma:
  error: >-
    This has a decimal comma, but the table has decimal points. Correct it; write two stems as 12+8;
    or give the answer `decimal: ","`.
decimal_comma:
  warning: >-
    `{cell}` under `{header}` was read as one number with a decimal comma. If it is two stems, write
    them as 12+8.
thousands_mark:
  note: >-
    `{mark}` was read as marking thousands, as in `{cell}`.
decimal_or_thousands:
  error: Row {row} has `{cell}` under `{header}`. Does `{mark}` mark decimals or thousands?
day_or_month_first:
  error: The date `{cell}` under `{header}` {cause}. Does the day or the month come first?
value_dropped:
  warning: This value was dropped, and the rest of its row was used. {cause}
ditto_marks:
  note: Ditto marks were read as the cell above them.
placeholder_tag:
  note: This says that the plant has no tag, so it counts as a plant of its own.
unknown_word:
  error: This must be {words}.
undated_census:
  warning: Some censuses are not dates or years, so no change per year can be given.
no_such_date:
  error: There is no such date.
