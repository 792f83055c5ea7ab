"""Where loads enter and leave an aisle, for every drawing of a rack."""

from typing import NamedTuple

from solver.model.rack import Rack


class IoPoint(NamedTuple):
    """`y` is in metres along the aisle, and `z` in metres above the floor."""

    name: str
    end: str
    y: float
    z: float


def io_points(rack: Rack) -> list[IoPoint]:
    """One point if input and output are at the same end. Otherwise the input comes first."""
    if rack.input_end == rack.output_end:
        return [IoPoint("I/O", rack.input_end, *rack.input_point)]
    return [
        IoPoint("In", rack.input_end, *rack.input_point),
        IoPoint("Out", rack.output_end, *rack.output_point),
    ]
