"""The sizing study's table, and the decision that its report asks for."""

from collections.abc import Collection

from components.state.types import ShownSizing
from components.text.assumptions import Fact
from components.text.cranes import crane_in_words
from components.text.decision import Decision
from components.text.headline import Headline
from components.text.key_figures import KeyFigure
from components.text.plans import TextTable
from solver.model.rack import Rack
from solver.model.wording import NOTHING, counted
from solver.studies.results import DesignRow
from solver.studies.sizing.options import DEPTH_NAMES
from solver.text import sizing as words
from solver.text.formatting import duration, figure, fixed, percent, with_currency

_LIMITS = {"max_height": "high", "max_length": "long", "max_width": "wide"}
_PRICES = {"cost_per_crane": "crane", "cost_per_place": "place", "cost_per_m2": "m²"}


def alternative(study: ShownSizing) -> int:
    """The best row of the other depth, or else the second best."""
    rows = study["rows"]
    others = (n for n, row in enumerate(rows) if row["depth"] != rows[0]["depth"])
    return next(others, min(1, len(rows) - 1))


def _cost(study: ShownSizing, amount: float | None) -> str:
    return NOTHING if amount is None else with_currency(f"{amount:,.0f}", study["currency"])


def _size(row: DesignRow) -> str:
    return " × ".join(map(figure, (row["length_m"], row["width_m"], row["height_m"]))) + " m"


def design_caption(study: ShownSizing, row: DesignRow) -> str:
    cranes = f"{counted(row['aisles'], 'crane')} at {percent(row['load_percent'])}"
    parts = [cranes, _size(row), counted(row["bins"], "place")]
    return " · ".join([*parts, *[f"cost {_cost(study, row['cost'])}"] * (row["cost"] is not None)])


def designs_table(study: ShownSizing) -> TextTable:
    """Without the columns that no design fills."""

    def cells(row: DesignRow) -> dict[str, str]:
        served = row.get("p95_retrieval_s")
        return {
            "Depth": DEPTH_NAMES[row["depth"]].capitalize(),
            "Aisles": str(row["aisles"]),
            "Rows": f"{row['rows']:,}",
            "Levels": f"{row['levels']:,}",
            "Places": f"{row['bins']:,}",
            "L × W × H": _size(row),
            "Single cycle (s)": fixed(row["single_cycle_s"], 1),
            "FEM 9.851 single": fixed(row["fem_single_cycle_s"], 1),
            "Dual cycle (s)": fixed(row["dual_cycle_s"], 1),
            "FEM 9.851 dual": fixed(row["fem_dual_cycle_s"], 1),
            "Crane load": percent(row["load_percent"]),
            "95 % served in": NOTHING if served is None else duration(served),
            "Cost": _cost(study, row["cost"]),
        }

    rows = [*map(cells, study["rows"])]
    headers = [name for name in rows[0] if any(row[name] != NOTHING for row in rows)]
    return TextTable(headers, [[row[name] for name in headers] for row in rows])


def equipment(study: ShownSizing, assumed: Collection[str]) -> list[Fact]:
    rack, open_facts = Rack(**study["rack"]), {*assumed, *study["typical"]}
    loads = ", two loads at once" * (rack.crane_loads > 1)
    bins = (
        f"{rack.cell_length:g} m long, {rack.cell_width:g} m deep and {rack.cell_height:.3g} m "
        f"high, with aisles {rack.aisle_width:g} m wide."
    )
    ends = "at one end" if rack.input_end == rack.output_end else "at opposite ends"
    height = f"{rack.io_height:g} m above the floor" if rack.io_height else "on the floor"
    return [
        Fact("Crane", f"{crane_in_words(rack)}{loads}.", "crane" in open_facts),
        Fact("Bins", bins, "bin_size" in open_facts),
        Fact("Input and output", f"{ends}, {height}.", "io_point" in open_facts),
    ]


def sizing_decision(study: ShownSizing, assumed: Collection[str]) -> Decision:
    best, options = study["rows"][0], study["options"]
    facts = equipment(study, assumed)
    doubt = ", ".join(fact.topic for fact in facts if fact.is_assumed)
    limit = f"limit {100 * options['utilisation']:g} %"
    figures = [
        KeyFigure(str(best["aisles"]), "cranes", DEPTH_NAMES[best["depth"]], doubt),
        KeyFigure(_size(best), "length, width and height", counted(best["bins"], "place")),
        KeyFigure(percent(best["load_percent"]), "crane load", limit),
    ]
    prices = [f"{_cost(study, options[n])} per {one}" for n, one in _PRICES.items() if options[n]]
    if prices:
        figures.append(KeyFigure(_cost(study, best["cost"]), "cost", "at your prices"))
    limits = [f"{options[name]:g} m {word}" for name, word in _LIMITS.items() if options[name]]
    others = {
        "Building": f"At most {', '.join(limits)}." if limits else "No limit is given.",
        "Prices": f"{', '.join(prices)}." * bool(prices),
        "Log": words.log_in_words(study),
        "Present rack": words.own_rack(study),
        "Method": words.method(study),
    }
    facts = [fact._replace(text=fact.text[0].upper() + fact.text[1:]) for fact in facts]
    return Decision(
        f"Ask vendors for {words.design_in_words(best)}.",
        Headline(words.evidence(study), words.LEFT_OUT),
        words.with_fewer_cranes(study),
        words.without_one_crane(study),
        figures,
        [*facts, *(Fact(topic, text) for topic, text in others.items() if text)],
        needs_approval=True,
        headings=("With one crane fewer", "If a crane is out of service"),
    )
