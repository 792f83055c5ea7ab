"""The mass on each beam and bay while loads come and go.

Masses are whole milligrams, so that no sum drifts over a long log. A support is a pair of beams or
a bay, numbered as in `Beams`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.algorithms.jit.compiled import inlined, routine
from solver.model.rack import NONE, Floats, Ints

Milligrams = NDArray[np.int64]
# The mass of a load whose mass is unknown. It is above every limit, so nothing is put beside it.
UNKNOWN_MASS = 2**46
_NO_LIMIT = 2**63 - 1
# So many of the latest removals from each support are remembered.
_REMEMBERED = 16
# The columns of `Masses.supports`.
_LIMIT, _MASS, _REMOVALS, _OVERLOADED_BEAMS, _RELIEVED_AT = range(5)


class Masses(NamedTuple):
    """All are empty in a rack without such limits."""

    of_cell: Ints  # its beam and its bay
    supports: Milligrams
    removals: Milligrams  # by support, a ring of pairs: the step and the mass


def milligrams(kilograms: Floats) -> Milligrams:
    return np.minimum(np.round(kilograms * 1e6), UNKNOWN_MASS).astype(np.int64)


def empty_masses(of_cell: Ints, limit: Floats) -> Masses:
    """For an empty rack. The arguments are those of `Beams`."""
    supports = np.zeros((len(limit), 5), dtype=np.int64)
    supports[:, _LIMIT] = np.minimum(milligrams(limit), UNKNOWN_MASS - 1)
    supports[np.isinf(limit), _LIMIT], supports[:, _RELIEVED_AT] = _NO_LIMIT, NONE
    return Masses(of_cell, supports, np.empty((len(limit), _REMEMBERED, 2), dtype=np.int64))


@inlined
def carries(masses: Masses, cell: int, mass: int) -> bool:
    """Whether a load may be added there. An overloaded beam closes its whole bay."""
    beam, bay, supports = masses.of_cell[0, cell], masses.of_cell[1, cell], masses.supports
    return (
        supports[beam, _MASS] + mass <= supports[beam, _LIMIT]
        and supports[bay, _MASS] + mass <= supports[bay, _LIMIT]
        and supports[bay, _OVERLOADED_BEAMS] == 0
    )


@routine
def add_mass(masses: Masses, cell: int, mass: int, step: int) -> None:
    """A negative mass is a removal."""
    beam, bay, supports = masses.of_cell[0, cell], masses.of_cell[1, cell], masses.supports
    was_overloaded = supports[beam, _MASS] > supports[beam, _LIMIT]
    for support in (beam, bay):
        supports[support, _MASS] += mass
        if mass < 0:
            slot = supports[support, _REMOVALS] % _REMEMBERED
            masses.removals[support, slot, 0], masses.removals[support, slot, 1] = step, -mass
            supports[support, _REMOVALS] += 1
    if was_overloaded != (supports[beam, _MASS] > supports[beam, _LIMIT]):
        supports[bay, _OVERLOADED_BEAMS] += -1 if was_overloaded else 1
        supports[bay, _RELIEVED_AT] = step


@routine
def last_needed_removal(masses: Masses, cell: int) -> int:
    """The latest step that must be done before the load that was just added to this cell.

    A crane retrieves in the order of the steps, so the removals that may still be waiting are the
    latest ones. The load may overtake as many of them as the limits leave room for.
    """
    supports = masses.supports
    needed = supports[masses.of_cell[1, cell], _RELIEVED_AT]
    for kind in range(2):
        support = masses.of_cell[kind, cell]
        if supports[support, _LIMIT] == _NO_LIMIT:
            continue
        room = supports[support, _LIMIT] - supports[support, _MASS]
        count = supports[support, _REMOVALS]
        for back in range(1, min(count, _REMEMBERED) + 1):
            slot = (count - back) % _REMEMBERED
            room -= masses.removals[support, slot, 1]
            if room < 0 or back == _REMEMBERED:
                needed = max(needed, masses.removals[support, slot, 0])
                break
    return needed
