"""The inputs of a run as plain JSON data, as the page and scenario files hold them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from solver.algorithms.settings import DECLARED, Inputs, Settings
from solver.files.scenarios.rows import goods_from_rows, rows_from_goods
from solver.files.scenarios.types import BinsData, DeclaredValues, InputsData, RackData, RulesData
from solver.files.typed_numbers import typed_number, typed_numbers
from solver.model.bins import Bin, Bins
from solver.model.declared import path_of, specs, values_of
from solver.model.demand import Demand
from solver.model.errors import InputError, refuse
from solver.model.notices import Notice
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Cell, Rack
from solver.model.rules import Rules

_T = TypeVar("_T")
_READERS: dict[str, Callable[[str], Any]] = {"number": typed_number, "numbers": typed_numbers}


def inputs_to_data(inputs: Inputs) -> InputsData:
    problem = inputs.problem
    data = {
        "goods": rows_from_goods(problem.requested_goods, problem.rack),
        "bins": bins_to_data(problem.bins, problem.rack),
        **options_data(inputs),
    }
    return cast(InputsData, data)


def with_changes(data: InputsData, changes: Mapping[str, Any]) -> InputsData:
    """A copy with new values, given by their path: "goods", "rules", "weights-travel"."""
    changed: dict[str, Any] = dict(data)
    for path, value in changes.items():
        group, _, name = path.partition("-")
        changed[group] = {**changed[group], name: value} if name else value
    return cast(InputsData, changed)


def with_keys_of(data: Mapping[str, Any], example: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs without those that `example`, which an earlier release saved, does not have."""
    return {
        key: {name: part[name] for name in example[key]} if isinstance(part, dict) else part
        for key, part in data.items()
        if key in example
    }


def value_at(data: Mapping[str, Any], path: str) -> Any:
    group, _, name = path.partition("-")
    return data[group][name] if name else data[group]


def options_data(inputs: Inputs) -> dict[str, Any]:
    """The inputs without the two large ones, the goods and the bins."""
    problem = inputs.problem
    return {
        "rack": rack_to_data(problem.rack),
        "weights": values_of(problem.weights),
        "rules": rules_to_data(problem.rules),
        "settings": values_of(inputs.settings),
        **values_of(problem),
        **values_of(inputs),
    }


def inputs_from_data(data: Mapping[str, Any], demand: Demand | None = None) -> Inputs:
    """Checks everything, since anyone may have written `data`. Raises all faults at once."""
    faults: list[Notice | None] = []

    def part(build: Callable[[], _T]) -> _T:
        try:
            return build()
        except InputError as error:
            faults.extend(error.faults)
            return None  # type: ignore[return-value]

    def given(owner: type) -> DeclaredValues:
        typed = {name: data[name] for name in specs(owner) if name in data}
        values = part(lambda: _as_numbers(owner, typed)) or {}
        faults.extend(DECLARED[name].fault(value, name) for name, value in values.items())
        return values

    with well_formed():
        rack = part(lambda: rack_from_data(data.get("rack", {})))
        weights = part(lambda: Weights(**_as_numbers(Weights, data.get("weights", {}))))
        settings = part(lambda: Settings(**_as_numbers(Settings, data.get("settings", {}))))
        rules = part(lambda: rules_from_data(data.get("rules", {})))
        of_problem, of_run = given(Problem), given(Inputs)
        if rack is None and data["rack"].get("codes"):
            refuse(faults)  # Without their rack, a site's codes would all look wrong.
        goods = part(lambda: goods_from_rows(data["goods"], rack))
        bins = part(lambda: bins_from_data(data.get("bins") or {}, rack or Rack()))
        refuse(faults)
        problem = Problem(
            goods, rack, weights, rules=rules, bins=bins, saved_demand=demand, **of_problem
        )
    return Inputs(problem, settings, **of_run)


def rack_to_data(rack: Rack) -> RackData:
    heights = rack.level_heights and list(rack.level_heights)
    codes = rack.codes and rack.codes.to_data()
    return cast(RackData, values_of(rack) | {"level_heights": heights, "codes": codes})


def rack_from_data(data: Mapping[str, Any]) -> Rack:
    return Rack(**_as_numbers(Rack, data))


def _as_numbers(owner: type, data: Mapping[str, Any]) -> DeclaredValues:
    """The values of a class's inputs, with numbers that were typed as text converted.

    Text that is no number stays, and the class then names the input in its fault.
    """
    values = dict(data)
    for name, spec in specs(owner).items():
        value = values.get(name)
        if spec.kind == "numbers" and isinstance(value, int | float):
            values[name] = [value]
        elif spec.kind in _READERS and isinstance(value, str) and value not in spec.choices:
            try:
                values[name] = _READERS[spec.kind](value)
            except InputError as error:
                if (fault := error.faults[0]).code == "ambiguous_number":
                    named = Notice(
                        fault.code, "{label}: {cause}", label=spec.caption, cause=fault.message
                    )
                    raise InputError(named.at(path_of(owner, name))) from None
    return values


def rules_to_data(rules: Rules) -> RulesData:
    return {
        "blocked": list(rules.blocked),
        "level_limits": {str(level): kg for level, kg in rules.level_limits.items()},
        "zones": {name: list(cells) for name, cells in rules.zones.items()},
        "reserved": {name: list(cells) for name, cells in rules.reserved.items()},
    }


def rules_from_data(data: Mapping[str, Any]) -> Rules:
    limits = {int(level): kg for level, kg in data.get("level_limits", {}).items()}
    return Rules(**{**data, "level_limits": limits})


def bins_to_data(bins: Bins, rack: Rack) -> BinsData:
    """Cells are written as bin codes, which keep their meaning when the rack changes size."""
    columns = dict(zip(Bin._fields, map(list, zip(*bins.listed, strict=True)), strict=False))
    listed = {"bin": [rack.bin_of(Cell(*cell)) for cell in columns.pop("cell", ())]}
    for name, values in columns.items():
        if set(values) != {Bin._field_defaults[name]}:
            listed[name] = values
    return {
        "listed": listed,
        "seen": [rack.bin_of(Cell(*cell)) for cell in bins.seen if rack.holds(cell)],
        "seen_only": bins.seen_only,
    }


def bins_from_data(data: Mapping[str, Any], rack: Rack) -> Bins:
    listed = data.get("listed", {})
    try:
        cells = [*map(rack.cell_of, listed.get("bin", ()))]
    except InputError as error:
        cause = error.faults[0].message
        fault = Notice(
            "bad_listed_bin", "In the bin list: {cause}", field="rack-columns", cause=cause
        )
        raise InputError(fault) from None
    columns = [
        listed.get(name, [blank] * len(cells)) for name, blank in Bin._field_defaults.items()
    ]
    seen = []
    for code in data.get("seen", ()):
        try:
            seen.append(rack.cell_of(code))
        except InputError:
            continue  # The rack has been made smaller since.
    rows = [Bin(*row) for row in zip(cells, *columns, strict=True)]
    return Bins(rows, seen, bool(data.get("seen_only")))


@contextmanager
def well_formed() -> Iterator[None]:
    """Turns the exceptions that data of the wrong shape causes into an InputError."""
    try:
        yield
    except InputError:
        raise
    except (TypeError, KeyError, ValueError, AttributeError, OverflowError) as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else error
        raise damaged(str(detail)) from None


def damaged(cause: str) -> InputError:
    template = "The scenario is damaged: {cause}."
    return InputError(Notice("damaged_scenario", template, cause=cause.removesuffix(".")))
