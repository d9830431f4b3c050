# Single plants of an estimate. Most have the name of the plant's flag as their code.

estimated_without_diameter:
  warning: This stem has no diameter, so the plant's mass comes from its height or crown.
dead_unmeasured:
  note: This dead stem has no estimate, so the dead mass lacks it.
unlikely_growth:
  warning: >-
    Since the census before, this plant has shrunk, or grown by over 7.5 cm a year. Check both
    diameters and the tag.
name_read_as:
  note: Read as {name} ({match}).
no_name:
  warning: This plant has no name, so a general equation was used.
unknown_name:
  warning: >-
    {fault}, so a general equation was used.{hint}
ambiguous_name:
  warning: >-
    The name is ambiguous. Did you mean {meanings}? Write that name instead; until then, only what
    they have in common chooses the equation.
no_measurement:
  warning: This plant has no measurement, so its mass is missing from the total.
no_equation:
  warning: No equation gives this plant a mass, so it is missing from the total.
pin_not_applicable:
  warning: >-
    No estimate: the pinned equation cannot use its measurements.
refused:
  warning: >-
    No estimate: it is outside the equations' ranges, and out_of_range is refuse.
stems_unmeasured:
  warning: This stem lacks the diameter that the plant's other stems have, so it adds no mass.
extrapolated:
  warning: >-
    This plant is larger or smaller than any that was weighed for its equation. Check its size.
capped:
  warning: This plant was given the mass of the largest that was weighed for its equation.
suspect_equation:
  warning: This equation, or one used with it, is suspect.
simulated_equation:
  warning: This equation, or one used with it, comes from simulated trees, not real ones.
mixed_names:
  warning: The stems of one plant carry different names.
rainforest:
  warning: >-
    Taken as rainforest. No mature Australian rainforest was weighed for this pantropical equation,
    and it ran high on the few such trees that we could test. Heights help. If the trees were
    planted, say so with the setting `stand_type`.
height_doubted:
  warning: >-
    The height is very low for the diameter, or was measured only on a minor stem. It was used as
    the plant's, and lowers its mass. Correct it, or leave it blank.
mangrove_untested:
  warning: This is a mangrove, and its estimate has not been tested on any.
not_a_tree:
  warning: >-
    This palm, tree fern, grass tree, climber or the like is never given a tree's equation. It has
    one from overseas, or no estimate, unless you supply or pin one.
decay_not_used:
  warning: >-
    A decay class or broken height was not used. The stem's status must be dead, and its decay_class
    from 1 to 5.
converted:
  note: The diameter was converted to the height that this equation takes.
range_unknown:
  note: This equation states no range, so extrapolation goes unseen.
borrowed_error:
  note: This equation, or one used with it, states no residual error; default_rsd stands in.
default_root_shoot:
  note: No root equation applies; default_root_shoot stands in.
zero_diameter:
  note: >-
    A diameter of 0 and no other usable measurement: counted as 0 kg.
decay_assumed:
  note: Dead stems without a decay_class are taken as class 2 of 5.
shared_trunk:
  note: Its stems repeat a diameter below 1.3 m, read as one trunk below a fork.
equal_stems:
  note: Its stems repeat a diameter below 1.3 m, read as separate, equal stems.
