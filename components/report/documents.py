"""Fills the templates of the report and of the put-away sheet."""

from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader

from components import findings
from components.descriptions import inputs_in_words
from components.figures.curves import curves_figure
from components.figures.racks import Look, marks_of, rack_figure
from components.figures.studies import study_figure
from components.figures.style import CONFIG
from components.work import fingerprints
from solver.algorithms.result import Result
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.export import put_away_list
from solver.files.scenario import Scenario
from solver.studies.batch import Study

_HERE = Path(__file__).parent
_TEMPLATES = Environment(
    loader=FileSystemLoader([_HERE, _HERE.parent.parent / "assets"]),
    autoescape=True,
    trim_blocks=True,
)


def put_away_sheet(result: Result) -> str:
    return _TEMPLATES.get_template("sheet.html").render(_list_context(result))


def report(scenario: Scenario, algorithm: str, studies: list[Study]) -> str:
    """`algorithm` chooses the put-away list, if the scenario has that plan."""
    problem, results = scenario.inputs.problem, scenario.results
    curves = {name: result.curve for name, result in results.items()}
    figures = {
        **{f"rack-{n}": rack_figure(problem, r.plan, Look(pixels=250)) for n, r in results.items()},
        "curves": curves_figure(curves, "evaluations", scenario.lower_bound),
        **{study["study"]: study_figure(study) for study in studies},
    }
    own = fingerprints(scenario.inputs)
    return _TEMPLATES.get_template("report.html").render(
        _list_context(results.get(algorithm) or [*results.values()][-1]),
        scenario=scenario,
        findings=findings,
        names=ALGORITHM_NAMES,
        marks=marks_of(problem.goods).values(),
        inputs=inputs_in_words(scenario.inputs),
        studies=[(study, study["fingerprint"] == own[study["study"]]) for study in studies],
        figures=figures,
        config=CONFIG,
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
    )


def _list_context(result: Result) -> dict[str, Any]:
    return {
        "today": date.today().isoformat(),
        "plan_name": ALGORITHM_NAMES[result.algorithm],
        "problem": result.problem,
        "put_away": put_away_list(result.problem, result.plan),
    }
