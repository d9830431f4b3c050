# Single plants of an estimate. Most have the name of the plant's flag as their code.

estimated_without_diameter:
  warning: This stem has no diameter, so the plant's mass comes from its height or crown.
dead_unmeasured:
  note: This dead stem has no estimate, so the dead mass lacks it.
unlikely_growth:
  warning: >-
    Its diameter changed by more than is likely since the census before: it shrank, or it grew by
    over 7.5 cm a year. Check both diameters and the tag.
name_read_as:
  note: Read as {name} ({match}).
no_name:
  warning: This plant has no name, so its equation could not be chosen by species.
unknown_name:
  warning: >-
    {fault}, so its equation could not be chosen by species.{hint}
ambiguous_name:
  warning: >-
    The name is ambiguous. Did you mean {meanings}? Until you write one of those, a more general
    equation is used.
no_measurement:
  warning: This plant has no measurement, so its mass is missing from the total.
no_equation:
  warning: No equation gives this plant a mass, so it is missing from the total.
pin_not_applicable:
  warning: This plant has no estimate, as it lacks a measurement that your chosen equation needs.
refused:
  warning: >-
    This plant has no estimate, as it is outside the sizes that its equations were fitted to, and
    you asked to leave such plants out.
stems_unmeasured:
  warning: This stem lacks the diameter that the plant's other stems have, so it adds no mass.
extrapolated:
  warning: >-
    This plant is outside the range of sizes that were weighed for its equation. Check its size. If
    that is right, its mass is less certain than the others.
capped:
  warning: This plant was given the mass of the largest that was weighed for its equation.
suspect_equation:
  warning: >-
    An equation used for this plant failed our checks, and may be misprinted. Its notes in the
    catalogue say why. To use another, name it with the setting `equation`.
simulated_equation:
  warning: >-
    An equation used for this plant comes from simulated trees, so the figures must not be used for
    real ones.
mixed_names:
  warning: >-
    The stems of one plant carry different names. If they are separate plants, give each its own
    tag.
rainforest:
  warning: >-
    This species was taken as a rainforest tree. Its equation was fitted overseas, and gave too much
    for the few Australian trees that we could test it on. It does better with heights. If the trees
    were planted, say so with the setting `stand_type`.
height_doubted:
  warning: >-
    Its height is very low for its diameter, or belongs to a minor stem. That lowers its mass.
    Correct the height, or leave it blank.
mangrove_untested:
  warning: This is a mangrove, and its equation has not been tested on mangroves.
not_a_tree:
  warning: >-
    This is a palm, tree fern, grass tree, climber or the like, so no tree's equation was used. If
    it has a mass, that comes from an overseas equation for its kind. To use your own, give the
    setting `equations`.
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
