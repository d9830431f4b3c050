# Words that say that a plant is dead or gone, and the headers above them.

dead:
  pattern: dead|died|deceased|stags?|snags?
  matches: [Dead, stags]
  misses: [dying, live]
live:
  pattern: alive|live|living
  matches: [Alive]
  misses: [dead]
gone:
  pattern: '{dead}|death|killed|ring-? ?barked|stump|fallen|fell|felled|removed|not alive|no live'
  matches: [ring-barked, not alive]
  misses: [leaning]
# These are also said of branches and of whole stands, so they must be all that a cell says.
lost:
  pattern: |-
    cut( down| out)?|thinned( out)?|culled|harvested|logged|gone|missing|not found|uprooted|
    wind ?(throw|blow)n?|blown (down|over)
  matches: [cut down, windthrown]
  misses: [burnt]

# A column of statuses, whose cells are read without spaces or punctuation.
status_live:
  words: [live, alive, living, l, a]
  matches: [Alive, L]
  misses: [lively, d]
status_dead:
  words: [dead, d, standingdead, deadstanding, stag, snag]
  matches: [DEAD, D]
  misses: [deadtop]

# The cells of a column that is not read.
dead_as_a_state:
  pattern: '\b{dead}\b|^d$'
  matches: [standing dead, D]
  misses: [deadly, dominant]
dead_as_a_clause:
  pattern: '(^|[,;(.] ?|- )((this|the|standing|tree|stem|plant|it|is|was|has|now|found|long) )*{dead}( (standing|tree|stem|plant|now|(in |since )?\d{4}))?( ?[-,;:.?()]|$)'
  matches: [tree is dead, "leaning, dead", died 2019]
  misses: [dead top, beside a dead tree]
dead_in_passing:
  pattern: '\b{gone}\b|^[†✝]$|^(tree )?{lost}\W*(\d{4})?$'
  matches: [killed by fire, thinned 2015, †]
  misses: [tag missing, bark cut]
dead_in_a_word:
  pattern: '\b{dead}\b'
  matches: [dead when cut]
  misses: [felled, high stump]
part_of_a_plant:
  pattern: top|branch\w*|limbs?|wood|leader|crown|fork|side|lea(f|ves)|foliage|tips?|bark|tag
  matches: [branches]
  misses: [tree]
something_else_dead:
  pattern: |-
    \b{gone}[ -]({part_of_a_plant}|finish|patch|sprout|coppice|regrowth)\b|
    (%|\b({part_of_a_plant}|half|part\w*|nearly|almost|mostly|not|no|one|other|second))\W+(\w+ )?{gone}|
    \b(near|beside|to|by|under|against|on|from|behind|of) (\w+ ){0,2}{gone}
  matches: [dead top, 50% dead, next to a fallen log, dead finish]
  misses: [killed by fire, fallen]
dead_code:
  words: [d, dd, ds, sd, dt, dst]
  matches: [D, SD]
  misses: [dom]
live_code:
  words: [l, a, li, al, lv, ls, ok]
  matches: [L, OK]
  misses: [B]
# Felled, missing, removed, thinned, or crossed out.
lost_code:
  words: [f, m, r, t, x]
  matches: [M]
  misses: [L]
cross:
  words: [x]
  matches: [X]
  misses: [x2]
not_belonging:
  pattern: |-
    \b(outside|out of|not in)( the)? (plot|quadrat|transect)|^out(side)?$|
    (^|[-,;] ?)(exclude|duplicate|do not (use|count)|ignore)
  matches: [just outside the plot, duplicate]
  misses: [bark peeling outside, near plot edge]

# Names, sizes, times and titles.
# Dead finish is the common name of living shrubs, so `dead` alone is not enough.
dead_as_a_name:
  pattern: '^(stag|snag)s?$|\bdead\W*$|^dead\W+([^f\W]|f[^i])'
  matches: [DEAD, Stag, dead ironbark]
  misses: [Dead finish, Staghorn]
dead_beside_a_name:
  pattern: '[(\[]d[)\]]$|\W{dead}[)\]]?$|^(dead|stag) (?-i:[A-Z][a-z]*\.? [a-z])'
  matches: [Eucalyptus crebra (D), Acacia stag]
  misses: [Eucalyptus crebra (F.Muell.), Dead finish]
dead_words_in_a_name:
  pattern: '\W*\b({dead}|standing|tree)\b\W*'
  matches: [Standing dead]
  misses: [Acacia]
dead_beside_a_size:
  pattern: '\(?(d|dead)\)?'
  matches: [(d)]
  misses: [cm]
before_a_time_of_death:
  pattern: '^({dead}|d)\W+((in|by|on) )?'
  matches: [died in 2017]
  misses: ["2017"]
no_time_of_death:
  words: [n, "no", "false", f, "0", "0.0", "9999", alive, live, living]
  matches: [Alive]
  misses: ["2017"]
heading_of_the_dead:
  pattern: '^\W*(standing )?({dead}|stumps)( (standing|trees|stems|plants))*\W*$'
  matches: ["Standing dead trees:", Stumps]
  misses: [Dead Horse Gap]
title_of_the_dead:
  pattern: '^\W*(standing )?{dead} (standing )?(trees|stems|plants)\W*((only|{dead})\W*)?$'
  matches: [Standing dead trees (stags), Dead trees only]
  misses: [Dead trees are marked with a cross]
key_to_the_dead:
  pattern: '(\w+) ?[=:] ?(standing )?{dead}\b'
  matches: ["Health (0 = dead)", "4: standing dead"]
  misses: [dead = 0]
# A title may say that the dead were left out, or name a place.
dead_but_harmless:
  pattern: '\b(not?|exclud\w*|omit\w*|ignor\w*)\b|dead (top|branch|limb|wood|finish|horse)'
  matches: [Dead trees were not measured, Dead Horse Gap]
  misses: [Standing dead trees]
telling_comment:
  pattern: '\b({dead}|stump|fallen|exclude|ignore|outside|girth|circ)'
  matches: [this one is dead, circumference]
  misses: [checked twice]

# Headers, and single words of them.
word_of_death:
  pattern: '^({dead}|death|mortality)$'
  matches: [mortality]
  misses: [deadwood]
word_of_life:
  pattern: '^({live}|survived|survival)$'
  matches: [survived]
  misses: [liveliness]
word_of_loss:
  pattern: '^({gone}|{lost})$'
  matches: [felled, culled]
  misses: [pruned]
word_beside_a_state:
  words: [tree, plant, stem, standing, is, y, n, "yes", "no", or, x]
  matches: [standing]
  misses: [top]
header_of_a_state:
  pattern: health|cond|vigou?r|state|status|vitality|surviv|mortal|fate|dead|live|^[la]\W*d$
  matches: [Tree condition, L/D]
  misses: [Notes]
# Wider, for naming the columns that could tell the dead from the live.
header_of_a_fate:
  pattern: '{header_of_a_state}|{gone}|{lost}|kill|mort|decay'
  matches: [full kill]
  misses: [observer]
header_of_a_class:
  pattern: crown|canopy|class|domin|plot|block|row|quad|grade
  matches: [Crown class]
  misses: [Code]
header_of_a_mark:
  pattern: '^((field |tree )?(codes?|flags?|marks?|notes?|comments?|remarks?))?$'
  matches: [Field notes, ""]
  misses: [Post code]
header_of_a_death:
  pattern: '\b({dead}|death|mortality|mort|felled|removed|yod|dod)\b'
  matches: [year died]
  misses: [year planted]
header_of_a_time:
  pattern: '\b(year|yr|date|when|yod|dod)\b'
  matches: [death date]
  misses: [dead]
# The starts of words for what is noted of a living plant. Fates are too many to list; these fewer.
header_of_the_living:
  pattern: |-
    \b(hollow|cavit|habitat|nest|fauna|bird|koala|scat|scratch|termite|borer|insect|pest|fung|
    disease|canker|mistletoe|epiphyt|vine|liana|lichen|moss|brows|graz|damage|scar|wound|defect|
    flower|fruit|seed|bud|cone|capsule|fertile|reproduct|epicormic|coppic|resprout|sucker|
    fork|multi|lean|bent|crook|buttress|flut|prun|guard|stake|dominant|emergent|suppress|
    top|branch|limb|leader|crown|canopy|bark|lea[fv]|foliage|dieback|
    photo|pic|image|tag|retag|label|paint|gps|voucher|specimen|sample|core|dendro|height|ht|
    check|verif|qa|estimat|remeasur|new|recruit|ingrowth|planted|native|exotic|weed|remnant|
    heritage|signific|protect|retain)
  matches: [hollows, fire scar]
  misses: [burnt, ringbarked]
