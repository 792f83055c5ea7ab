"""A backtest as a table of text, for the page and the report alike."""

from components.text.plans import TextTable
from solver.studies.results import BacktestStudy
from solver.text.backtest import plan_name
from solver.text.formatting import duration, multiple


def backtest_table(study: BacktestStudy) -> TextTable:
    """A baseline that has nothing to put away is today's layout again, and is left out."""
    *rivals, best = study["rows"]
    first = next(row for row in rivals if row["plan"] == study["reference"])
    rows = [first, *(row for row in rivals if {**row, "plan": first["plan"]} != first), best]
    lines = {
        "Travel promised (s)": lambda row: f"{row['promised_travel_s']:,.2f}",
        "Travel realised (s)": lambda row: f"{row['travel_s']:,.2f}",
        "Retrieval time, mean": lambda row: duration(row["mean_delivery_s"]),
        "Retrieval time, 95th percentile": lambda row: duration(row["p95_delivery_s"]),
        "Highest load of a crane": lambda row: f"{row['peak_load_percent']:,.0f} %",
        "Copes with up to": lambda row: multiple(row["growth_limit"]),
    }
    return TextTable(
        [
            f"At {study['growth']:g} × these orders",
            *(plan_name(study, row["plan"]) for row in rows),
        ],
        [[label, *map(text, rows)] for label, text in lines.items()],
        ["", "", *(row["plan"] for row in rows[1:])],
    )
