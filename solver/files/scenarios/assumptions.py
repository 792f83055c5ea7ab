"""Facts about a site that no export gives. Until the user confirms one, it counts as assumed."""

from typing import NamedTuple


class Assumption(NamedTuple):
    """Setting any of the input `paths` confirms the fact."""

    label: str
    paths: tuple[str, ...]


ASSUMPTIONS = {
    "depth": Assumption("the depth of the rack", ("rack-depth",)),
    "places_per_bay": Assumption("the places per bay", ("rack-places_per_bay",)),
    "beam_limit": Assumption("the beam limit", ("rack-beam_limit",)),
    "bay_limit": Assumption("the bay limit", ("rack-bay_limit",)),
    "bin_size": Assumption(
        "bin length and level height",
        ("rack-cell_length", "rack-cell_height", "rack-level_heights"),
    ),
    "crane": Assumption(
        "the crane",
        ("rack-speed_along", "rack-speed_up", "rack-acceleration_along", "rack-acceleration_up"),
    ),
    "io_point": Assumption(
        "the I/O point", ("rack-io_height", "rack-input_end", "rack-output_end")
    ),
    "operation": Assumption("whether SKUs keep their bins", ("operation",)),
    "bins_exist": Assumption("that bins which are not in your files exist and are empty", ()),
}
