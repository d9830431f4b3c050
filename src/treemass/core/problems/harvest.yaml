# Tables of weighed trees.

unclear_mass:
  error: The header `{header}` does not say what was weighed. What is it?
agb_not_found:
  error: Which column gives each plant's dry mass above ground?
fresh_or_dry:
  error: >-
    Is `{header}` a fresh mass or an oven-dry one? Its header is worded like `{other}`, which is a
    fresh mass.
fresh_read_as_dry:
  warning: The header `{header}` says that this mass is not oven-dry, but it was read as {column}.
only_fresh_masses:
  error: >-
    `{header}` is a fresh mass, and equations are fitted to dry mass. Add a column of oven-dry
    masses, or the subsamples of a field sheet: fresh_kg, subsample_fresh_g and subsample_dry_g.
where_unused:
  warning: You asked for trees whose {column} is {value}, but there are none.
not_selected:
  note: >-
    Left out: the {column} is not {wanted}.
named_dead:
  warning: Its name says that it is dead, so it is in no live trees' equation.
load_not_placed:
  error: give the tag of the tree that this load came from.
loads_disagree:
  error: an earlier row of this tree has another value.
impossible_load:
  error: the load is heavier dry than fresh.
carbon_not_percent:
  error: give a percentage, such as 49.7.
unknown_component:
  error: >-
    the component must be one of {known}. Map your own words to these with a `lookup` in
    dataset.yaml.
load_missing:
  warning: Most trees have a weight for {part}, but this one has none. It counts as 0 kg.
roots_not_shared:
  warning: The roots of this plot cannot be shared out, as a mass of one of its trees is missing.
plot_not_cored:
  warning: Other plots have soil cores, but this one has none, so its root mass is too low.
no_dry_mass:
  warning: >-
    This weighing of {part} has no dry mass, as its weight or its species' moisture sample is
    missing. Any total that includes it is left blank.
moisture_borrowed:
  note: This {part} load takes the moisture of {whose}.
subsample_very_wet:
  warning: The subsample was over 85% water; check it.
no_mass_above_ground:
  warning: No column was read as the mass above ground, so {response} is fitted.
spellings_joined:
  note: >-
    {listed} are fitted together as {name}.
name_kept:
  note: >-
    `{name}` is not a name that treemass knows, so it is kept as written.{hint}
density_too_low:
  error: no wood is this light. If it is in g/cm3, say so in the header.
no_equivalent_diameter:
  warning: This stem has no diameter, so its plant has no equivalent diameter.
fitted_as_trunk:
  note: A diameter repeated on its stems is read as one trunk below a fork.
fitted_as_equal_stems:
  note: A diameter repeated on its stems is read as separate stems.
tag_reused:
  warning: This tag is used for more than one {label}, so each is taken as its own plant.
agb_from_parts:
  note: agb_kg is taken as {parts}.
part_not_summed:
  warning: >-
    agb_kg is taken as {parts}, without {others}. If that leaves out part of the tree, list every
    part under `columns:` in dataset.yaml: `agb_kg: {{sum: [...]}}`.
mass_not_a_load:
  warning: >-
    The mass above ground is the sum of the weighed parts, and does not include {others}. If that is
    part of the tree, give it a row of its own, with a `component`.
masses_recorded_two_ways:
  error: >-
    most plants repeat one mass on all their stems, but these stems differ. Correct them, or set
    `per: stem` if each stem was weighed.
mass_repeated:
  warning: >-
    These stems differ in size, but have the same {name}. It is taken as each stem's own, as in
    other plants. If it is the whole plant's, give it on one row.
diameter_repeated:
  warning: >-
    These stems have the same {name}, though their other sizes differ. Below 1.3 m, that is counted
    once, as the trunk below a fork. Check that it is one.
stem_left_out:
  warning: This stem has no {name}, so its plant's equivalent {name} leaves it out.
load_repeated:
  warning: An earlier load of this tree is the same. Both count; delete this if it is a repeat.
load_is_subtotal:
  warning: This {whole} load equals its parts. If it is their total, it counts twice.
part_never_weighed:
  warning: No {part} was weighed, so the sum of the parts is less than the mass above ground.
total_too_low:
  warning: This total is less than the mass above and below ground; check all three.
tree_repeated:
  warning: An earlier row is the same. Both were kept; delete this if it is a duplicate.
stems_with_own_roots:
  warning: >-
    Rows with this tag are taken as stems of one plant, but each has its own roots. If the tags
    start again, name the header that tells them apart too, as in the answer `columns: {tree:
    [Treatment, Tree]}`.
part_over_whole:
  warning: This part is heavier than the tree's {whole}. Check both.
parts_miss_total:
  warning: >-
    {parts} make up {whole} in most trees, but here they come to {share} of it. Check them.
parts_never_add_up:
  warning: >-
    {parts} typically come to {share:.0%} of agb_kg. Check that all are dry masses in one unit, and
    that no part is missing or counted twice.
