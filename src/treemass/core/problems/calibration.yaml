# Felled trees that calibrate an estimate.

felled_tree_left_out:
  warning: >-
    Left out of the calibration: {n} of the plants of {name}, the first in row {row}. It takes trees
    and shrubs that have a diameter, and a dry mass above or below ground.
in_harvest:
  warning: >-
    In the harvest {name}{row}: {message}
calibrated:
  note: The {pool} of {n} felled trees weigh {ratio:.0%} of what the default model gives them.
site_not_calibrated:
  warning: >-
    No felled tree is from this site, so it is not calibrated; {n} of {n_sites} sites are not. The
    harvest's sites are {felled}.
mass_not_calibrated:
  warning: >-
    {share:.0%} of the mass above ground where trees were felled is not calibrated. Calibration
    needs weighed shoots, and applies only to the default model's curves.
calibration_sites_pooled:
  warning: >-
    The {has} has {n} sites and the {lacks} names none, so all are taken as one site, and the
    intervals leave out how they differ. Give both a site column.
felled_trees_without_site:
  warning: >-
    Felled trees that name no site, and so calibrate none of the named sites: {n}. Give them one.
species_not_felled:
  warning: >-
    Species that were not felled hold {share:.0%} of the mass above ground, above all {names}. They
    gain less from the calibration; next_steps.csv says what to fell.
sizes_not_felled:
  warning: >-
    Plants outside the sizes that were felled ({low:.3g} to {high:.3g} cm) hold {share:.0%} of the
    mass above ground. They gain less from the calibration; next_steps.csv says what to fell.
felled_trees_unlikely:
  warning: >-
    The felled trees' {pool} weigh {ratio:.0%} of what the default model gives them, which few sites
    do. Check that the masses are oven-dry, whole and in kg, and the diameters in cm.
felled_tree_unlikely:
  warning: >-
    Row {row} of {name}: this tree's {pool} weigh {ratio:.0%} of what the calibrated curve gives it.
    Check its size and mass, since it moves the whole site.
predictors_differ:
  warning: >-
    Most of this site's mass is estimated with {what} at one census, and without it at another. Part
    of the change comes from that, and is not growth. Use the same measurements at both censuses, or
    tag the plants if they are not tagged.
  qualifies: change
