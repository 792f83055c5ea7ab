"""The sizing study for programs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from solver.model.goods import Good
from solver.model.rack import Rack
from solver.studies.batch import Control
from solver.studies.results import SizingStudy
from solver.studies.sizing.study import size_rack

if TYPE_CHECKING:
    from pandas import DataFrame


def study_sizing(
    rack: Rack,
    movements: "DataFrame | None" = None,
    stock: Sequence[Good] = (),
    *,
    seed: int = 1,
    **options: Any,
) -> SizingStudy:
    """What `rackplan study sizing --json` prints. The options are its flags, with underscores.

    `rack` gives the crane, the bin size and the I/O point. `movements` and `stock` are the
    `movements` and `goods` that `read_goods` gives.
    """
    return size_rack(rack, Control(), movements, stock, seed, **options)
