"""The algorithms' parameters."""

from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

from solver.model import limits
from solver.model.declared import number, path_of, specs, switch, validate
from solver.model.errors import InputError, number_fault
from solver.model.notices import Notice, Remedy
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Rack

ALGORITHMS = ("ga", "iga", "best")
ALGORITHM_NAMES = {"ga": "GA", "iga": "IGA", "best": "Best plan"}

_setting = partial(number, group="Algorithm settings")
_count = partial(_setting, whole=True)
_probability = partial(_setting, low=0, high=1, help="a probability")


@dataclass(frozen=True)
class Settings:
    """The defaults are the paper's."""

    SECTION: ClassVar = "settings"

    population: int = _count(100, "Population size", 2, limits.MAX_POPULATION, symbol="m")
    populations: int = _count(10, "IGA populations", 1, limits.MAX_POPULATIONS, symbol="k")
    generations: int = _count(1000, "Generations", 1, limits.MAX_GENERATIONS)
    crossover: float = _probability(0.8, "Crossover", symbol="Pc")
    mutation: float = _probability(0.2, "Mutation", symbol="Pr")
    retention: float = _probability(
        0.2, "Retention", symbol="PGA", help="the share of parents that the IGA keeps"
    )
    equal_effort: bool = switch(
        "Equal effort", group="Run", help="as many evaluations for the GA as for the IGA"
    )
    effort: float = _setting(
        1.0,
        "Best plan effort",
        limits.MIN_EFFORT,
        limits.MAX_EFFORT,
        help="multiplies the work of the best plan and its bound",
    )

    def __post_init__(self) -> None:
        validate(self)

    @property
    def parents(self) -> int:
        """How many chromosomes an IGA population keeps: at least its best, and never all."""
        return min(max(round(self.retention * self.population), 1), self.population - 1)

    @property
    def ga_generations(self) -> int:
        if not self.equal_effort:
            return self.generations
        per_generation = 2 * (self.population - self.parents)
        of_iga = self.populations * (self.population + self.generations * per_generation)
        return -((self.population - of_iga) // (self.population - 1))

    def check_memory(self, loads: int) -> None:
        if (genes := self.populations * self.population * loads) > limits.MAX_GENES:
            fault = Notice(
                "too_many_genes",
                "{populations} populations of {population:,} with {loads:,} loads make "
                "{genes:,} genes; the limit is {limit:,}. Lower the population size.",
                remedy=Remedy("population", "N"),
                field="settings-population",
                populations=self.populations,
                population=self.population,
                loads=loads,
                genes=genes,
                limit=limits.MAX_GENES,
            )
            raise InputError(fault)


@dataclass(frozen=True)
class Inputs:
    """Everything that determines the result of a run."""

    problem: Problem
    settings: Settings = field(default_factory=Settings)
    seed: int = number(1, "Seed", 0, limits.MAX_SEED, whole=True, group="Run", called="The seed")
    time_limit: float | None = number(
        None, "Time limit", 0.001, limits.MAX_SECONDS, unit="s", group="Run", blank="none"
    )

    def __post_init__(self) -> None:
        validate(self)


# Every declared input, by its path in a scenario's inputs.
DECLARED = {
    path_of(owner, name): spec
    for owner in (Rack, Weights, Problem, Inputs, Settings)
    for name, spec in specs(owner).items()
}


def run_faults(seed: object, time_limit: object, threads: object = None) -> list[Notice | None]:
    """Checks of the options that every run has beside its settings."""
    given = {"seed": seed, "time_limit": time_limit}
    faults = [DECLARED[path].fault(value, path) for path, value in given.items()]
    if threads is not None:
        faults.append(
            number_fault(
                threads, "The number of threads", "threads", 1, limits.MAX_THREADS, whole=True
            )
        )
    return faults
