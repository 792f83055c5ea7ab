"""Size limits, well above real use, so that an absurd input gets a quick refusal."""

MAX_LOADS = 50_000
MAX_CELLS = 250_000
MAX_AXIS_CELLS = 2_000
MAX_RULES = 1_000
# Kinds of load that the rules tell apart x cells, at one byte each.
MAX_RULE_CELLS = 300_000_000
MAX_VALUE = 1e12
MAX_WEIGHT = 1e6
MAX_DAYS = 36_500
MAX_SEED = 2**32 - 1

MAX_POPULATION = 5_000
MAX_POPULATIONS = 100
MAX_GENERATIONS = 100_000
# Populations x size x loads. Two generations at four bytes per gene make 800 MB.
MAX_GENES = 100_000_000
MIN_EFFORT, MAX_EFFORT = 0.01, 100
MAX_SECONDS = 86_400
MAX_THREADS = 1024

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 500_000_000
MAX_SHEET_CELLS = 30_000_000

MAX_STUDY_SEEDS = 100
MAX_STUDY_SIZE = 1_000
