"""The algorithms' parameters."""

from dataclasses import dataclass, field

from solver.model import limits
from solver.model.errors import Fault, InputError, number_fault, refuse
from solver.model.problem import Problem

ALGORITHMS = ("ga", "iga", "best")
ALGORITHM_NAMES = {"ga": "GA", "iga": "IGA", "best": "Best plan"}
_COUNTS = {
    "population": ("Population size", 2, limits.MAX_POPULATION),
    "populations": ("The number of populations", 1, limits.MAX_POPULATIONS),
    "generations": ("Generations", 1, limits.MAX_GENERATIONS),
}


@dataclass(frozen=True)
class Settings:
    """The defaults are the paper's. `effort` multiplies the work of `best` and of its bound."""

    population: int = 100
    populations: int = 10
    generations: int = 1000
    crossover: float = 0.8
    mutation: float = 0.2
    retention: float = 0.2
    equal_effort: bool = False
    effort: float = 1.0

    def __post_init__(self) -> None:
        faults = [
            number_fault(getattr(self, name), label, name, low, high, whole=True)
            for name, (label, low, high) in _COUNTS.items()
        ]
        faults += [
            number_fault(getattr(self, name), f"The {name} probability", name, 0, 1)
            for name in ("crossover", "mutation", "retention")
        ]
        faults.append(number_fault(self.effort, "Effort", "effort", 0.01, limits.MAX_EFFORT))
        if not isinstance(self.equal_effort, bool):
            faults.append(Fault("Equal effort must be true or false.", "equal_effort"))
        refuse(faults)
        for name in _COUNTS:
            object.__setattr__(self, name, int(getattr(self, name)))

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
            message = (
                f"{self.populations} populations of {self.population:,} with {loads:,} loads make "
                f"{genes:,} genes; the limit is {limits.MAX_GENES:,}. Lower the population size."
            )
            raise InputError([Fault(message, "population")])


@dataclass(frozen=True)
class Inputs:
    """All that decides a run."""

    problem: Problem
    settings: Settings = field(default_factory=Settings)
    seed: int = 1
    time_limit: float | None = None

    def __post_init__(self) -> None:
        refuse(run_faults(self.seed, self.time_limit))


def run_faults(seed: object, time_limit: object, threads: object = None) -> list[Fault | None]:
    """Checks of the options that every run has beside its settings."""
    faults = [number_fault(seed, "The seed", "seed", 0, limits.MAX_SEED, whole=True)]
    if time_limit is not None:
        label = "The time limit (s)"
        faults.append(number_fault(time_limit, label, "time_limit", 0.001, limits.MAX_SECONDS))
    if threads is not None:
        faults.append(
            number_fault(threads, "The number of threads", "threads", 1, 1024, whole=True)
        )
    return faults
