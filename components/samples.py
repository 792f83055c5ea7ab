"""The samples that the page opens with one click."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from components.callbacks import service
from solver.algorithms.settings import Inputs
from solver.files.inputs_data import Data, inputs_to_data
from solver.files.samples import sample_goods
from solver.model.errors import InputError, quoted
from solver.model.problem import Problem


class Sample(NamedTuple):
    """`work` gives its inputs as `changes`, and any `files` and `orderLines`."""

    short: str
    title: str
    work: Callable[[], Data]


def _books() -> Data:
    return {"changes": inputs_to_data(Inputs(Problem(sample_goods())))}


SAMPLES = {"books": Sample("Books", "Book warehouse (made up)", _books)}


@cache
def sample_step(name: str) -> Data:
    """The step that replaces the page's work with a sample."""
    sample = SAMPLES[name]
    return {"source": sample.title, "files": None, "orderLines": None} | sample.work()


@service("sample")
def _answer(name: str) -> Data:
    if name not in SAMPLES:
        raise InputError(f"There is no sample called {quoted(name)}.")
    return sample_step(name)
