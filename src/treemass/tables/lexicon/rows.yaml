# Words that show a row to be a total, a statistic or a note, and not a plant.

total:
  pattern: |-
    ^\W*((grand|sub|plot|site|column)[ -]?)?totals?\W*$|^.{1,60} (sub-?)?totals?:?$|
    ^(sub-?|grand )?totals?( ?[:(=]| (for|of|in|all|plot|site|trees|stems|plants|rows)\b)
  matches: [Grand total, Plot 2 subtotal]
  misses: [Totara]
summed:
  pattern: |-
    of|per|dbh|gbh|diam\w*|girths?|heights?|ht|biomass|agb|bgb|mass|weights?|basal|area|ba|
    carbon|volume|number|no|count|live|dead|species|trees?|stems?|plants?|plot|ha|[cm]?m|kg|t
  matches: [dbh]
  misses: [gully]
a_place:
  pattern: '(plot|quadrat|transect|site|block|stand) ?\S*'
  matches: [plot 3]
  misses: [ridge]
mean:
  pattern: mean|average|avg|ave?
  matches: [avg]
  misses: [sum]
# These can also be a place or a code, so they count only in a row with no other label, or where a
# plant's name or tag should be and not in the capitals of a code.
statistic:
  pattern: |-
    ^((plot|site) )?(mean|average|median|count|minimum|maximum)\W*$|
    ^{a_place} {mean}\W*$|^{mean}\W+((for|of) )?{a_place}\W*$|
    ^(std?\.? ?dev\w*|standard (dev\w*|error))\W*$|^(number|no\.?) of (trees|stems|plants)\W*$|
    ^(totals?|sum|mean|average|avg|median|count|min(imum)?|max(imum)?)(\W+{summed})+\W*$|
    ^((?-i:[Ss]um|[Aa]vg|QMD)|quadratic mean.*)\W*$
  matches: [Mean DBH, Plot 2 average, QMD]
  misses: [SUM, Mean Creek]
# These count only in a row with no other label, and if they do not recur as a code would.
short_statistic:
  pattern: '^(sum|avg|min|max|s\.?d|overall|all( (species|trees|stems|plots))?)\W*$'
  matches: [SD, All species]
  misses: [Allocasuarina]
# These are good names for a plot, so they must also stand close to another summary.
last_statistic:
  pattern: '^(n|s\.?e|sem|cv)\W*$'
  matches: [SE]
  misses: [NE]
all_stems:
  pattern: '^(equiv\w*|eq\.? ?d\w*|d ?eq\w*|combined)( (dbh|diam\w*))?\W*$'
  matches: [Equiv DBH]
  misses: [Equisetum]
note:
  pattern: '^(#\s|\*+ ?\w|//|(notes?|nb|comments?|sources?|key|legend)( ?:|$)|end( of .*)?$)'
  matches: ["NB: windy", End of data]
  misses: [Notelaea, "#12"]
names_a_plot:
  pattern: '^(plot|quadrat|transect|site) (\d+|\w\d*)\b'
  matches: [Plot A]
  misses: [Plot edge]
