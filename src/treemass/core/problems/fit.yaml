# Fitted equations, and the trees that they leave out.

fit_doubtful:
  warning: >-
    {equation_id} is {status}. {notes}
outlier:
  warning: This mass is {times:.2g} times what its equation gives. It was kept, so check it.
group_not_fitted:
  warning: >-
    {group} has no equation of its own: {reason}.
label_not_matched:
  warning: >-
    An estimate cannot choose among these equations by {labels}. To apply one of them, give its id
    to the estimate.
no_sites_to_weight:
  warning: No tree has a site, so `site_weighted` changes nothing.
tree_left_out:
  warning: >-
    Left out: {reason}.
other_predictor:
  note: >-
    {n} groups use another predictor, and are not compared.
groups_not_compared:
  note: >-
    The groups are not compared: {reason}.
pool_is_zero:
  note: Not in the {pool} equations, as 0 has no logarithm; they may run high.
pool_not_fitted:
  note: >-
    {group} has no equation for {pool}: {why}.
pooled_lines_differ:
  warning: >-
    {equation} combines groups whose masses differ at the same size. Consider an equation for each;
    pooling_tests.csv has the tests.
analysis_not_run:
  warning: >-
    The analysis {analysis} was asked for but not run: {reason}.
too_many_pairs:
  note: With over {n} groups, pairs are not compared.
level_incomplete:
  note: >-
    At the {level} level, {n} of {of} groups have too few trees, or trees of one size, and get no
    equation.
plot_not_summed:
  warning: The plot that starts here has no {name}, as one of its plants has no value.
stand_extrapolated:
  warning: >-
    This plant's {mass} in stands.csv is extrapolated: those weighed have {sizes}.
stands_not_fitted:
  note: >-
    {mass} is not fitted to {area}: {why}.
family_not_fitted:
  note: >-
    {group} has no {family} model: {why}.
predictor_filled:
  note: >-
    {target} is converted from {source} by {equation}.
not_tested:
  warning: >-
    {equation} is not tested on {group}: {reason}.
