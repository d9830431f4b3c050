# Words for sizes, masses and counts.

header_of_a_girth:
  pattern: girth|\bcirc|[cg]bh|perimeter|around
  matches: [tape around]
  misses: [diameter]
header_of_a_diameter:
  pattern: '\bdia|dbh|\bd[ou]b\b|\bdsh\b|\bdgl\b|\bd \d'
  matches: [stem dia, d 2]
  misses: [median]
header_at_breast_height:
  pattern: '[dcg]bh|breast'
  matches: [gbh outer]
  misses: [diameter]
header_not_of_a_stem:
  pattern: crown|canopy|class|branch|hollow|root|plot|growth|incr|change|\b(min|max|mean)
  matches: [crown diameter]
  misses: [stem diameter]
header_not_of_a_size:
  pattern: |-
    area|radius|volume|\b(id|no|number|tag|year|date|[xy]|east\w*|north\w*|photo)\b|
    mass|weight|\bwt\b|agb|bgb
  matches: [easting, dry weight]
  misses: [size]
header_of_a_further_stem:
  pattern: |-
    \b(other|additional|extra|further|minor|second\w*|third|\d ?[nr]d) (stem|leader|trunk)|
    ^(fork|leader)s?\b
  matches: [other stems, 2 nd leader]
  misses: [main stem]
header_not_of_its_size:
  pattern: '\b(height|ht|m|at|no|n|number|count|angle|code|class|type)\b'
  matches: [fork height]
  misses: [fork cm]
header_of_a_numbered_stem:
  pattern: '^stem \d'
  matches: [stem 2]
  misses: [stem form]
header_of_a_stem_count:
  pattern: '^(((no|n|num|number)( of)? )?stems|stem count)$'
  matches: [no stems]
  misses: [other stems]
header_for_all_stems:
  pattern: eq|combined|effective|\bde\b
  matches: [Equivalent DBH]
  misses: [DBH]
header_of_a_height:
  pattern: '^(tree |top |est\w* )?(height|ht|hgt)\b'
  matches: [est height]
  misses: [fork height]
header_of_an_area:
  pattern: area|radius|(plot|quadrat) (size|dim)
  matches: [area sampled]
  misses: [plot notes]
header_of_a_plants_area:
  pattern: basal|crown|canopy|leaf|\bba\b
  matches: [basal area]
  misses: [plot area]
header_of_a_name:
  pattern: species|\bspp?\b|name|tax|genus|common
  matches: [species present]
  misses: [spacing]
header_of_a_tag:
  pattern: '\b(tag|id|individual)\b'
  matches: [item id]
  misses: [width]
later_stem:
  pattern: '^([2-9]|[1-9]\d|[b-z])$'
  matches: ["2", B]
  misses: ["1", A]

# Titles, footnotes and remarks.
girth:
  pattern: '\bgirths?\b|circumf|\bcirc\b|\b[cg]bh\b'
  matches: [All sizes are girths]
  misses: [circular plots]
girth_but_converted:
  pattern: convert|calculat|derived|from (the )?(girth|circ|[cg]bh)|\bpi\b|π|girth tape
  matches: [Diameters converted from girth]
  misses: [All sizes are girths]
more_stems:
  pattern: |-
    \b(2nd|second|3rd|third|other|extra) (stem|leader|trunk)s?\D{0,12}\d|
    \balso \d+(\.\d+)? ?cm|^[x×] ?\d+$|^\d+ ?[x×]$
  matches: [2nd stem 15.5, x3]
  misses: [second stem broken]
at_a_height:
  pattern: '\b(at|from|above|below) \d'
  matches: [second stem at 3 m]
  misses: [2nd stem 15.5]

# Headers of a column that may count the plants that each row stands for.
clear_count:
  pattern: count|tally|freq|frequency|abundance|qty|quantity|trees|plants|individuals|n|stems|sph|tph
  matches: [tally]
  misses: [cover]
# These may as well number the rows, or be something else, so their values must look like counts.
loose_count:
  pattern: |-
    no|nr|nb|num|number|many|total|tot|amount|times|repeats?|multiplier|mult|weight|weighting|
    wt|factor|expansion|represents?|represented|occurrences?|seedlings|saplings|shrubs|cnt|ind
  matches: [number]
  misses: [cover]
header_of_a_count:
  pattern: |-
    ^(({clear_count}|{loose_count}|tree|plant|stem|how|per|in|this|plot|class|size|same|similar|like|
    live|sample|sampling|row|counted|tallied|observed|recorded|present|group|clump|ha|hectare|
    stocking|density|[|]) ?)+$
  matches: [how many, trees per ha]
  misses: [hollow count]
header_of_a_clear_count:
  pattern: '\b{clear_count}\b'
  matches: [tree count]
  misses: [tree number]
header_of_a_loose_count:
  pattern: '\b{loose_count}\b'
  matches: [tree number]
  misses: [tree size]
header_of_a_weighting:
  pattern: multipl|weighting|sampl\w+ weight|expansion|represent
  matches: [sampling weight]
  misses: [weight]
# Beside a tag, a count of stems is of that plant, and a figure per hectare is of its plot.
count_beside_a_tag:
  pattern: '\b(stems?|[st]ph|ha)\b|^n$'
  matches: [stems]
  misses: [trees]
header_per_hectare:
  pattern: '\b(ha|hectare|[st]ph)\b'
  matches: [tph]
  misses: [habit]
header_of_stocking:
  pattern: stocking|density
  matches: [stocking]
  misses: [count]

# Headers and titles of a prism, a wedge, or rows that give their own plants per hectare.
per_area:
  pattern: '( per| 1)? (ha|hectare|ac|acre)( 1)?'
  matches: [trees per ha]
  misses: [trees]
header_of_an_expansion:
  pattern: |-
    ^(((tree|stem|plot|area|per ha|per hectare|ha|hectare) )?(expansion( factor)?|(exp|expan|expans|
    scaling|blow up) ?(factor|fac|f)|ef)( (trees|stems))?{per_area}?|
    (tree|per ha|per hectare|ha|hectare) (factor|multiplier)|tpa unadj|
    (trees |stems )?represent(s|ed)( trees| stems)?{per_area})$
  matches: [expansion factor, tpa unadj]
  misses: [form factor]
header_of_a_density:
  pattern: '^(tph|tpa|sph|(stocking |density )?(no |number )?(trees?|stems?|plants|n|no){per_area})$'
  matches: [stems per ha]
  misses: [tonnes per ha]
per_acre:
  pattern: '\b(tpa|ac|acre)\b'
  matches: [trees per acre]
  misses: [tph]
gauge:
  pattern: baf|ba factor|prism|wedge|relascope|gauge
  matches: [wedge]
  misses: [factor]
gauge_in_a_title:
  pattern: '\b({gauge}|sweeps?)\b'
  matches: [Wedge sweeps]
  misses: [Wedgetail ridge]
header_of_a_factor:
  pattern: '^((\w+ )?{gauge}( (baf|factor|size|used|value))*( (m|ft) 2{per_area})?|factor|k)$'
  matches: [prism factor, k]
  misses: [form factor]
header_of_hits:
  pattern: '^((tree|trees|stem|stems|in|no|number|n|hit|hits|count|counted|tally|total|sweep) ?)+$'
  matches: [trees in]
  misses: [tree height]
header_of_a_sweep:
  words: [hits]
  matches: [hits]
  misses: [trees]
header_of_a_sites_area:
  words: [site area ha, sitearea ha]
  matches: [site area ha]
  misses: [site area]
header_of_a_point:
  pattern: '^((sample|sampling|prism|wedge) )?(point|pt|sweep|station)( (id|no|number|name|code))?$'
  matches: [sample point]
  misses: [point height]

# The words of the header of a mass.
dry:
  words: [dry, dried, oven, ovendry, od, odw, dw, dwt, dm, odm]
  matches: [DW]
  misses: [wet]
fresh:
  words: [fresh, wet, green, field, moist, air, fw, fwt, fm, gw, ww]
  matches: [green]
  misses: [dry]
mass:
  words: [mass, biomass, weight, wt, wgt, matter]
  matches: [wt]
  misses: [width]
surely_a_mass:
  pattern: '^({mass}|agb|tagb|bgb|odw|dw|dwt|fw|fwt)$'
  matches: [agb]
  misses: [stem]
of_the_whole:
  words: [total, tot, whole, entire, everything, felled, tree, plant, all, sum, of, the, in, "|"]
  matches: [whole]
  misses: [leaf]
# These make it another quantity, a sample of a mass, or somebody's estimate of one.
not_weighed:
  pattern: |-
    %|\b(sub|\w*samples?|discs?|tare|bag|ratio|fraction|percent|pct|moisture|content|ln|
    pred\w*|est|estimated?|model\w*|residual|carbon|nitrogen|area|density|specific|per|ha)\b|
    ^log (\d|agb|bio|total|tot\b)
  matches: [disc weight, log 10 agb]
  misses: [log weight]
of_roots:
  pattern: root|lignotuber|below
  matches: [tap root]
  misses: [crown]
header_of_a_mass:
  pattern: '(^|[^a-z])(k?g|dw)($|[^a-z])|mass|weight'
  matches: [Twigs (kg)]
  misses: [Height]
