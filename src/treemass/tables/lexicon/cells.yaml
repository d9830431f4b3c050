# What a cell may say in place of a value.

"yes":
  words: [y, "yes", "true", t, "1", x]
  matches: [Y, "TRUE"]
  misses: [yes please, "10"]
"no":
  words: [n, "no", "false", f, "0"]
  matches: [N, "False"]
  misses: [none, "0.5"]
tick:
  pattern: '^({yes}|[*✓✔√])$'
  matches: [x, "✓", "*"]
  misses: [xx, "no"]
blank:
  words: [na, n/a, n.a., "#n/a", nan, <na>, "null", '\n', "-9999", "−9999", "?", ".", "-", "--", "---", –, —, −]
  matches: [NA, "#N/A", "-"]
  misses: [nana, "-9", none]
# Unlike a blank, these say that there was something to measure.
unmeasured:
  words: [nd, n.d., missing, unknown, not measured]
  matches: [ND, Not measured]
  misses: [NA, missing tag]
# A cell that stands for the one above it. These go by their case, as `DO` may be a code.
ditto:
  words: ['"', '""', "''", ”, “, „, ″, 〃, '-"-', "-''-", ",,", ^, ↑, ↓, do, do., -do-, Do., ditto, Ditto,
          DITTO, idem, Idem, same, Same, as above, As above, same as above, Same as above]
  matches: ['"', Ditto]
  misses: [dodonaea, same tree]
no_tag:
  words: [none, nil, no tag, notag, no_tag, untagged, not tagged, no id, no number, unknown, unk, missing,
          tag missing, tag lost, lost, tbd, tba, tbc, "??", "???"]
  matches: [No tag, TBD]
  misses: [T1, tag 4]
filler_tag:
  pattern: '^(0+|9{2,}|-\d+)$'
  matches: ["0", "999", "-1"]
  misses: ["9", "100"]

# The labels that have standard words, without spaces or punctuation.
spacing_close:
  words: [close, closed, closespaced]
  matches: [Closed]
  misses: [closer]
spacing_open:
  words: [open, openspaced]
  matches: [Open]
  misses: [opening]
climber:
  words: [climber, climbers, vine, vines, liana, lianas, liane]
  matches: [Liana]
  misses: [vineyard]

# Cells that hint at what an unread column holds.
date:
  pattern: '^(\d{1,4}[-/]\w{1,3}[-/]\d{1,4}\b|(19|20)\d\d$)'
  matches: [2020-03-01, 3/4/21, 5-Jun-2019, "1998"]
  misses: ["12.5", 10-20]
binomial:
  pattern: '^(?-i:[A-Z]([a-z]+ |\. ?)[a-z]+(a|ae|i|is|um|us|ans|ens|on))\b'
  matches: [Acacia aneura, E. crebra]
  misses: [Broken top, leaning]
