"""The searches, their compiled kernels and the lower bound.

- kernel: a function that numba compiles.
- cell: a bin, as a number or as its position.
- group: a category whose spread the plan can change.
- anchor: a load of a group that cannot move.
- kind: loads, or bins, that cost the same and are therefore interchangeable.
- home: the bin that a load is in today.
- chain, ring: moves that each free the bin for the next. A ring ends in the bin where it began.
"""
