"""What a rack must hold and move, and the limits and prices by which designs are judged."""

from dataclasses import dataclass
from functools import partial

from solver.model.declared import faults_of, number, numbers, specs, validate
from solver.model.errors import refuse
from solver.model.limits import MAX_VALUE
from solver.model.notices import Notice, Remedy

DEPTH_NAMES = {1: "single deep", 2: "double deep"}
_FROM_LOG = "from the log"

_flow = partial(number, None, low=0, high=50_000, blank=_FROM_LOG)
_limit = partial(
    number, None, low=0.1, high=5_000, unit="m", blank="none", help="of the rack itself"
)
_price = partial(number, None, low=0, high=MAX_VALUE, blank="not given", help="your own price")


@dataclass(frozen=True)
class SizingOptions:
    places: int | None = number(
        None, "Places", 1, 1_000_000, whole=True, blank=_FROM_LOG, help="the bins that are needed"
    )
    inbound_per_hour: float | None = _flow(label="Inbound per hour", help="put-aways at the peak")
    outbound_per_hour: float | None = _flow(
        label="Outbound per hour", help="retrievals at the peak"
    )
    max_height: float | None = _limit(label="Height limit")
    max_length: float | None = _limit(label="Length limit")
    max_width: float | None = _limit(label="Width limit")
    depths: tuple[float, ...] | None = numbers(
        "Depths", 1, 2, blank="1, 2", help="1 is single deep, 2 is double deep"
    )
    utilisation: float = number(
        0.85, "Highest crane load", 0.01, 1, help="as a share of the capacity with full queues"
    )
    fill: float = number(0.85, "Fill", 0.1, 0.98, help="the share of bins in use")
    growth: float = number(1.0, "Growth", 0.1, 10, help="multiplies the places and the flows")
    within_minutes: float = number(
        30.0,
        "Serve within",
        0.1,
        1440,
        unit="min",
        help="with a log, the time in which 95 % of retrievals must be served",
    )
    cost_per_crane: float | None = _price(label="Cost per crane")
    cost_per_place: float | None = _price(label="Cost per place")
    cost_per_m2: float | None = _price(label="Cost per m²")

    def __post_init__(self) -> None:
        refuse(faults_of(self))
        if not {*(self.depths or ())} <= {*DEPTH_NAMES}:
            refuse([Notice("bad_value", "Each depth must be 1 or 2.", field="depths")])
        if self.inbound_per_hour == self.outbound_per_hour == 0:
            template = "Inbound and outbound per hour cannot both be 0."
            refuse([Notice("no_flow", template, field="outbound_per_hour")])
        validate(self)

    @property
    def prices(self) -> tuple[float, ...] | None:
        """Per crane, place and square metre. A price that is not given is 0."""
        given = self.cost_per_crane, self.cost_per_place, self.cost_per_m2
        return tuple(one or 0.0 for one in given) if any(given) else None

    def check_complete(self) -> None:
        """Without a log, nothing else can give these."""
        template = "{label} must be given, unless there is a log of movements."
        refuse(
            Notice(
                "number_needed", template, field=name, label=spec.label, remedy=Remedy(name, "N")
            )
            for name, spec in specs(self).items()
            if spec.blank == _FROM_LOG and getattr(self, name) is None
        )
