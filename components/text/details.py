"""One level below the headline: how the saving comes about, and how good the search was."""

from collections import Counter
from collections.abc import Collection

from components.text import algorithms
from components.text.assumptions import facts
from components.text.beam_loads import beams_section
from components.text.plan_tables import TERMS_NOTE, today_table
from components.text.plans import (
    TextTable,
    changes_nothing,
    compares_algorithms,
    plan_name,
    proposal,
    was_searched,
    work_phrase,
)
from components.text.section import Section
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.problem import Problem
from solver.model.wording import counted
from solver.studies.results import BacktestStudy
from solver.text import savings as sentences
from solver.text.backtest import realised_in_words
from solver.text.moves import forced_moves, restrictions, task_note

BACKTEST_HAS_ITS_OWN_PLAN = (
    "The backtest makes its own plan from the earlier order lines, so its figures differ."
)
_MOST_UNPLACED_ROWS = 200


def details(
    scenario: Scenario, shown: Collection[str] = (), backtest: BacktestStudy | None = None
) -> list[Section]:
    """`backtest` must have been run on the scenario's inputs."""
    if not scenario.results:
        return []
    main = [saving_section(scenario, backtest), search_section(scenario)]
    main = main[::-1] if compares_algorithms(shown) else main
    sections = [unplaced_section(scenario.inputs.problem), *main]
    sections += [beams_section(scenario), _assumptions_section(scenario)]
    return [section for section in sections if section]


def saving_section(scenario: Scenario, backtest: BacktestStudy | None = None) -> Section:
    result = proposal(scenario)
    savings = result.savings
    plan = [
        forced_moves(result),
        sentences.why_no_moves(savings),
        sentences.why_only_forced(savings),
    ]
    if not changes_nothing(result):
        subject = work_phrase(result) if savings.moves else f"The {plan_name(result)}"
        plan += [sentences.saving_sentence(savings, subject), sentences.cost_sentence(savings)]
    paragraphs = [
        [*plan, sentences.condition(savings), restrictions(result.problem)],
        [sentences.capacity(savings)],
        [sentences.past_saving(savings), _backtest(backtest)],
    ]
    texts = [" ".join(filter(None, paragraph)) for paragraph in paragraphs]
    title = "The figures" if (savings.expected_s or 0) <= 0 else "The expected saving"
    return Section(title, [*filter(None, texts)], [today_table(scenario)], note=TERMS_NOTE)


def _backtest(study: BacktestStudy | None) -> str:
    if not study or not study["rows"]:
        return ""
    return f"{BACKTEST_HAS_ITS_OWN_PLAN} {realised_in_words(study)}"


def search_section(scenario: Scenario) -> Section | None:
    problem, results = scenario.inputs.problem, scenario.results
    if not was_searched(problem) and len(results) == 1:
        return None
    names = [f"{ALGORITHM_NAMES[name]}: {algorithms.MEANINGS[name]}." for name in results]
    paragraphs = [
        algorithms.stopped_in_words(scenario),
        algorithms.proof_in_words(proposal(scenario)),
        " ".join(filter(None, [*names, *(task_note(problem, name) for name in results)])),
    ]
    note = f"{algorithms.score_in_words(scenario)} {algorithms.COMPARISON_NOTE}"
    table = algorithms.comparison(scenario)
    return Section("How good is the search?", [*filter(None, paragraphs)], [table], note=note)


def unplaced_section(problem: Problem) -> Section | None:
    if not problem.unplaced:
        return None
    counts = Counter((load.id, load.reason) for load in problem.unplaced)
    rows = [[name, f"{count:,}", reason] for (name, reason), count in counts.items()]
    more = len(rows) - _MOST_UNPLACED_ROWS
    return Section(
        f"{counted(len(problem.unplaced), 'load')} could not be placed",
        ["The busiest loads were placed first. The figures leave out the loads below."],
        [TextTable(["SKU", "Loads", "Reason"], rows[:_MOST_UNPLACED_ROWS], ["words", "", "words"])],
        note=f"{counted(more, 'more SKU')} could not be placed." if more > 0 else "",
    )


def _assumptions_section(scenario: Scenario) -> Section:
    lines = [
        f"{fact.topic}{' (assumed)' * fact.is_assumed}: {fact.text}" for fact in facts(scenario)
    ]
    return Section("What was assumed", lines)
