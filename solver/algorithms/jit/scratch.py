"""An array on a kernel's own stack, since kernels cannot allocate and threads share an Instance."""

from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from solver.model.limits import MAX_AXIS_CELLS

_MOST_AISLES = (MAX_AXIS_CELLS + 1) // 2


@intrinsic
def _on_stack(typing_context: Any, aisles: Any) -> Any:
    floats = types.Array(types.float64, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        room = cgutils.alloca_once(builder, context.get_data_type(types.float64), _MOST_AISLES)
        array, step = context.make_array(floats)(context, builder), cgutils.intp_t(8)
        context.populate_array(
            array, data=room, shape=[*arguments], strides=[step], itemsize=step, meminfo=None
        )
        return array._getvalue()

    return floats(types.intp), generate


# aisle_scratch(aisles): one uninitialised float per aisle, valid until the caller returns.
aisle_scratch: Any = np.empty if numba.config.DISABLE_JIT else _on_stack  # type: ignore[attr-defined]
