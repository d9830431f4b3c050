# Words for plots and visits.

# Headers of a column that may tell plots or visits apart, or that surely does not.
header_of_places:
  pattern: |-
    \b(treat\w*|trt|stand|block|compartment|cpt|coupe|paddock|property|farm|forest|reserve|park|
    locat\w*|locality|zone|area|region|habitat|community|rep|replicate|trial|experiment|project|
    unit|planting|plantation|cluster|point|station|\w*plot|site|transect|strat\w*|cea)\b
  matches: [treatment, paddock name]
  misses: [standing, bark]
header_of_visits:
  pattern: |-
    \b(visit|round|survey|census|period|occasion|(re)?measure(ment)?|assessment|season|campaign|
    cycle|wave|inventory|trip|year|yr|date|time|timepoint|phase|monitoring|sampling|event)\b
  matches: [visit no, survey round]
  misses: [surveyor, ground cover]
header_of_a_treatment:
  pattern: treat
  matches: [canopy treatment]
  misses: [canopy]
header_of_stems:
  pattern: '\b(stems?|fork|leader|trunk|limb|bole|shoot|branch)\b'
  matches: [leader]
  misses: [system]
header_of_plants:
  pattern: |-
    \b(crown|canopy|form|health|condition|vigou?r|damage|quality|layer|storey|story|family|genus|
    species|common|origin|hollows?|planted|sown|established|death|died|dominance|product|density|
    growth|method|notes?|comments?|remarks?)\b
  matches: [year planted, crown class]
  misses: [planting]
header_of_records:
  pattern: '\b(observers?|recorders?|assessors?|crew|team|by|initials|photo|page|sheet|entered)\b'
  matches: [entered by]
  misses: [byre]
header_of_parts_of_plots:
  pattern: '\b(row|line|quadrant|quarter|sector|side|position|sub ?plot|cell|grid)\b'
  matches: [planting row]
  misses: [quadrat]
numbering:
  pattern: '\b(no|nr|number|id|name|code|\d+)\b|[|]'
  matches: ["no", "2"]
  misses: [north]
time_of_day:
  pattern: '^(\d\d?:\d\d\S*( ?[ap]m)?|[ap]m)$'
  matches: ["9:30", PM]
  misses: ["2020", spam]

# What is written beside a plot that has no plants.
no_plants:
  pattern: |-
    ^\W*(none|nil|nothing|(plot )?(is |was )?empty|treeless|unstocked)( (plot|quadrat|present|
    found|recorded|here))?\W*$|
    (^\W*|[-,;:(] ?)((plot|quadrat) (has|had) )?(no|nil|zero|0) ((live|living|woody|standing|
    measurable|tally) )*(trees?|plants?|stems?|shrubs?|veg\w*)\b( ?[-,;:.()<>]|$| (in|on|at|here|
    present|found|recorded|over|above|or|within)\b)
  matches: [No trees, empty plot, "burnt, no live stems"]
  misses: [no tree guards, Nonea]
field_work:
  pattern: survey|measur|visit|sampl|assess|inventor|access|locat|complet|reach|establish|done
  matches: [Surveyed?]
  misses: [Slope]
not_visited:
  pattern: |-
    \b(not|never|no|un|in|couldn'?t|unable to)[ -]?(be |been |yet |re-?)*({field_work}|found|data|time)|
    \b(skipped|missed|abandoned|dropped|pending|to do|locked|denied|refused|unsafe|postponed)\b
  matches: [no access, not yet measured, gate locked]
  misses: [no trees, measured twice]
bare_ground:
  pattern: '\b(bare|cleared|grass\w*|pasture|clearing|treeless|rock\w*|all dead|no survivors)\b'
  matches: [rocky outcrop]
  misses: [flooded]
header_of_remarks:
  pattern: note|comment|remark|descr|status|reason
  matches: [Plot notes]
  misses: [Soil]

# Titles, footnotes and remarks.
empty_plots_in_prose:
  pattern: '\b(plot|quadrat)s?\b.*\b(no (trees|stems|plants)|empty|treeless)\b'
  matches: [plots C and D had no trees]
  misses: [no trees were felled]
part_of_a_plot:
  pattern: '\b(half|quarter|third|part)( of)?( the| each)? (plot|quadrat|transect)'
  matches: [half of each plot]
  misses: [third tree]
subsample_in_prose:
  pattern: |-
    ([<>]|\b(under|over|less|small\w*|saplings?|seedlings?|only)\b).*sub-?(plot|quadrat)|\bnested\b|
    sub-?(plot|quadrat).*\bonly\b|sub-?sampl|{part_of_a_plot}|every (second|third|\d+\w\w) (tree|row)
  matches: [saplings in the subplot, every 5th tree]
  misses: [subplots A to D]
subsample_in_a_cell:
  pattern: '{part_of_a_plot}\w*( only| (measured|sampled|done))|only {part_of_a_plot}'
  matches: [half plot only]
  misses: [in the east half of plot]
header_of_a_share_sampled:
  pattern: '(%|percent\w*|proportion|fraction).*\b(sampled|measured)|sampl\w+ (fraction|intensity)'
  matches: ["% plot sampled"]
  misses: ["% cover"]
less_than_all:
  pattern: '^(0?\.\d+|[2-9]|[1-9]\d(\.\d+)?) ?%?$'
  matches: ["0.5", 50%]
  misses: ["1", "100"]

# Rows that stand between the plants, and name those below them.
heading_of_a_plot:
  pattern: '^\W*((plot|quad(rat)?|transect|site|sweep|point|psp)(\b|\d)|[pqt]( ?\d))'
  matches: [Plot 2, Q7]
  misses: [Pointed, Tall]
heading_of_a_visit:
  pattern: '^(\S+ ){0,3}\S*\b(19|20)\d\d\b\S*( \S+)?$'
  matches: [Survey of March 2021]
  misses: [Plot 20]
