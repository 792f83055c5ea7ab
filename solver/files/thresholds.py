"""The thresholds by which the reader fills in the set-up, and decides what to ask.

Rules of the form “most rows” or “most codes” mean more than half, and have no entry here.
"""

# --- Columns ---

# From this many lines on, a log in which no SKU repeats is implausible.
LINES_TO_EXPECT_REPEATS = 10
# Headers whose ranks differ by less than this are equally good.
CLOSE_RANK = 0.15
# A smaller capacity counts pallets or boxes, not kilograms.
LOWEST_MASS_LIMIT = 10
# A column is the SKU's if this share of its values are SKUs of the stock, and not if under a tenth.
KNOWN_SKU_SHARE, CHANCE_SKU_SHARE = 0.6, 0.1
# A stand-in for "never", such as 9999 or today's date, is large, common and far above the rest.
STAND_IN_FROM, STAND_IN_SHARE, STAND_IN_FACTOR = 999, 0.1, 50
# A mixed pallet may have more rows than this, but then its id is not as short as E1.
MOST_ROWS_PER_SHORT_ID = 8
# A location with more SKUs than this, on average, is no bin.
MOST_SKUS_PER_BIN = 40
# A column with more values than these is not a level, or not a position within a bay.
MOST_LEVELS_IN_COLUMN, MOST_PLACES_IN_COLUMN = 12, 4
# Under an unknown header, this share of the rows must have a word for a direction.
DIRECTION_SHARE = 0.8
# A column with no more values than this lists them, and they can be marked.
LISTED_VALUES = 12
# No load is higher than these, in metres and in centimetres.
HIGHEST_M, HIGHEST_CM = 12, 400
# A column with no more values than this holds kinds of rows, such as statuses or categories.
FEW_VALUES = 30
# 600 and 1200 may also be the size of a bin or of its goods. They are two depths if at least this
# share of the codes occurs with both.
LEAST_AT_BOTH = 0.2

# --- Files and rows ---

# An item master covers most of the stock. With a quantity column it must cover nearly all of it,
# and of enough SKUs that an inbound delivery of just those is unlikely.
MOST_SKUS, NEARLY_ALL_SKUS, ENOUGH_SKUS = 0.6, 0.9, 5
# Among order lines, returns are rarer than this. In a log, either sign is commoner.
RETURN_SHARE = 0.2
# A table that has this share of its headers in common with a mapping's file is that file.
SAME_HEADERS_SHARE = 0.7
# A file is read by an entry of its role if it has this share of the entry's columns.
SAME_COLUMNS_SHARE = 0.5
# Without subtotals, rows that lack a SKU continue the one above only if they are this common.
CONTINUED_SHARE = 0.2
# A notice that is written as a form fits on a sign.
MOST_NOTICE_LINES = 30
# Up to this share of the bins may show two pallets because of booking errors.
FEW_SHARED_BINS = 0.02

# --- Logs ---

# A dock or a conveyor station is an end of at least this share of all movements. A bin is not.
STATION_SHARE = 0.05
# At most this share of the lines can be strays, at either end, and never among very few lines.
STRAY_SHARE, FEWEST_DATED_LINES = 0.02, 8
# A site may close for this many days, so a shorter gap makes no date a stray.
SHORTEST_STRAY_GAP = 31
# A quantity up to this may well count pallets, so the user is asked. A truck holds 33.
FEW_LOADS = 66
# Two exports overlap if at least this share of one's rows in their common period is in the other.
REPEATED_SHARE = 0.95
# Fewer equal rows may be chance.
FEWEST_REPEATS = 5
# A file whose time turns back more often than this is unsorted, and not pasted together.
MOST_EXPORTS_PER_FILE = 24

# --- Storage areas ---

# Beyond the largest of these, groups of codes are off the rack.
MOST_AREAS = 30
# Aisle numbers that are further apart than this do not belong to one rack.
AREA_GAP = 15
# Fewer codes than this are strays, not a storage area.
SMALLEST_AREA = 4
# With more different prefixes than this, they are the aisles' names.
MOST_PREFIXES = 8
# Where the rest of the code is clearly a whole bin, there may be a zone for each letter.
MOST_ZONES = 26
# One typing error or one double booking must not split a rack.
LEAST_AREA_SHARE = 0.1
# A part with more labels than the first is seldom a level, and with more than the second never.
SELDOM_LEVELS, MOST_LEVELS = 12, 20
# Up to this share of the codes may be shelves among the bins of a rack.
SHELF_SHARE = 0.3

# --- Bin codes ---

# Aisles and levels have one or two letters. More make a word, such as DOCK.
WORD_LETTERS = 3
# With this many different numbers, the gaps between them are no accident.
ENOUGH_NUMBERS = 12
# A number is two parts if cutting it leaves less than this share of the bins, as with six levels.
SPARSE_SHARE = 0.65
# An extra part, or an unusual cut, must make the rack this many times smaller to be preferred.
EXTRA_PART_PENALTY = 1.5
# The fewer codes there are, the more the usual order of the cuts counts, up to about this many.
FEW_CODES = 30
# A level column may disagree with the codes in a few rows.
LEAST_AGREEMENT = 0.9
# How much a code counts when forms compete: STAGE-1 hardly looks like a bin, and A-1 only a little.
WORD_WEIGHT, TWO_PARTS_WEIGHT = 0.05, 0.5
# A part with more labels than this, and than the other part, is not the level.
USUAL_LEVELS = 8
# A bay holds up to this many loads side by side.
USUAL_PLACES = 3
# A last part with more labels than this runs along the whole aisle, as in LO007B045.
MOST_PLACES = 12
# Fewer positions than this do not show that the codes run along one aisle.
SHORTEST_AISLE = 5
# Up to this many locations outside the rack, or a tenth of all, may be typing errors.
MOST_TYPING_ERRORS = 10

# --- Questions about the rack ---

# A gap is suspect among this many codes, if it is this many times the usual step.
CODES_TO_SHOW_GAPS, SUSPECT_GAP = 20, 20
# More levels than the first are rare. Up to the second, a rack may be higher than it is long.
MANY_LEVELS, FEW_LEVELS = 20, 8
# At 1.4 m per row, this is an aisle of over half a kilometre.
MANY_ROWS = 400
# A part with up to this many labels could well be the level.
LIKELY_LEVELS = 16
# Fewer codes than this may show only a corner of the rack.
ENOUGH_CODES = 30
# A rack is mostly invented if the files name less than this share of its bins.
LEAST_NAMED = 0.02
