# Classes, tallies, prisms and other designs of survey.

open_class:
  error: >-
    The class `{cell}` under `{header}` has no upper limit, so it has no midpoint. About how large
    are its largest plants?
classes_as_midpoints:
  note: The classes in this column were read as their midpoints.
factor_or_area:
  warning: The sheet gives both a plot area and `{header}`. Which scales the plants to a hectare?
factor_filled_down:
  warning: What does a blank under `{header}` mean?
factor_in_title:
  warning: >-
    The title gives a basal area factor of {factor}, so the rows were read as trees counted at
    points. If they are not, give the plots' area in a column.
area_in_title:
  note: This stands above the header, and {value} was read for every row.
factor_unit:
  error: Which unit is the basal area factor of {factor} in?
points_not_named:
  error: The trees were counted with a prism or wedge. Which column names the sample points?
