# Values and tables that fail their schema.

allowed_reversed:
  error: The interval starts above its end.
difference_unexplained:
  error: Only a difference points somewhere.
outside_its_limits:
  error: An estimate lies outside its interval.
pools_miss_total:
  error: Shoots and roots miss their total.
part_over_plant:
  error: A part outweighs the mass above ground.
limits_reversed:
  error: A lower limit is above its upper limit.
impossible_value:
  error: The value is beyond what is possible.
value_not_allowed:
  error: >-
    This must be one of: {allowed}.
essential_column_absent:
  error: The table has no column of {what}.
repeated_key:
  error: An earlier row has the same {key}.
schema_not_met:
  error: The table fails the rule {rule}.
range_reversed:
  error: The range starts above its end.
fit_over_one:
  error: No measure of fit is over 1.
unknown_original:
  error: This is no id of the catalogue.
status_without_reason:
  error: A status other than ok needs its notes.
