"""Quickselect for kernels, where numpy's partition would allocate."""

from solver.algorithms.jit.compiled import routine
from solver.model.rack import Floats


@routine
def select(values: Floats, count: int, rank: int) -> float:
    """Reorder values[:count] so that the `rank` smallest come first. Returns the last of them."""
    low, high, wanted = 0, count - 1, rank - 1
    while low < high:
        pivot, left, right = values[wanted], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < wanted:
            low = left
        if wanted < left:
            high = right
    return values[wanted]
