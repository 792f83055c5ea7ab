"""Linear assignment by shortest augmenting paths.

SciPy's solver cannot be called from a kernel, gives no prices, and has no column capacities.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.compiled import inlined, kernel
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints


class Assignment(NamedTuple):
    """Rows go to columns that have `room`. At the optimum each row has its cheapest column,
    counting the column's `rent`, and only full columns charge rent."""

    column_of: Ints
    next_row: Ints  # the rows of a column are a linked list
    first_row: Ints
    room: Ints
    rent: Floats
    open_rent: Floats  # infinite once a column is settled in the current path search
    reach: Floats
    via: np.ndarray
    settled: Ints
    settled_at: Floats


def empty_assignment(rows: int, room: np.ndarray) -> Assignment:
    columns = len(room)
    return Assignment(
        column_of=np.full(rows, NONE, dtype=np.int32),
        next_row=np.full(rows, NONE, dtype=np.int32),
        first_row=np.full(columns, NONE, dtype=np.int32),
        room=room.astype(np.int32),
        rent=np.zeros(columns),
        open_rent=np.zeros(columns),
        reach=np.zeros(columns),
        via=np.zeros(columns, dtype=np.int64),
        settled=np.zeros(columns, dtype=np.int32),
        settled_at=np.zeros(columns),
    )


@inlined
def _relax(state: Assignment, costs: Floats, columns: int, row: int, base: float) -> None:
    reach, via, open_rent = state.reach, state.via, state.open_rent
    for column in range(columns):
        length = base + costs[column] + open_rent[column]
        shorter = length < reach[column]
        via[column] = row if shorter else via[column]
        reach[column] = length if shorter else reach[column]


@inlined
def _nearest(state: Assignment, columns: int) -> int:
    nearest, least = 0, np.inf
    for column in range(columns):
        length = state.reach[column]
        if length <= least and (length < least or state.room[column]):
            nearest, least = column, length
    return nearest


@inlined
def _transfer(state: Assignment, row: int, column: int) -> int:
    """Move a row into a column. Returns the column that it left."""
    left = state.column_of[row]
    if left != NONE and state.first_row[left] == row:
        state.first_row[left] = state.next_row[row]
    elif left != NONE:
        before = state.first_row[left]
        while state.next_row[before] != row:
            before = state.next_row[before]
        state.next_row[before] = state.next_row[row]
    state.column_of[row], state.next_row[row] = column, state.first_row[column]
    state.first_row[column] = row
    return left


@kernel
def assign(state: Assignment, costs: Floats, columns: int, first: int, end: int) -> bool:
    """Add rows first .. end - 1 to an optimal assignment. False if one finds no finite cost."""
    for new_row in range(first, end):
        state.column_of[new_row] = NONE
        for column in range(columns):
            state.reach[column], state.open_rent[column] = np.inf, state.rent[column]
        _relax(state, costs[new_row], columns, new_row, 0.0)
        settled = 0
        while True:
            column = _nearest(state, columns)
            length = state.reach[column]
            if length == np.inf:
                return False
            if state.room[column]:
                break
            state.settled[settled], state.settled_at[settled] = column, length
            settled += 1
            state.reach[column] = state.open_rent[column] = np.inf
            row = state.first_row[column]
            while row != NONE:
                base = length - costs[row, column] - state.rent[column]
                _relax(state, costs[row], columns, row, base)
                row = state.next_row[row]
        for index in range(settled):
            state.rent[state.settled[index]] += length - state.settled_at[index]
        state.room[column] -= 1
        while column != NONE:
            column = _transfer(state, state.via[column], column)
    return True
