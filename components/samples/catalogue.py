"""The samples that the page opens with one click."""

import base64
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from components.panels.upload.held_files import files_record
from components.state.callbacks import service
from components.state.types import HeldFile, Step
from solver.algorithms.settings import Inputs
from solver.files.flow_sample import FLOW_FILES, FLOW_NAME, FLOW_PATTERN, flow_reading, flow_sample
from solver.files.movements import movements_to_data
from solver.files.order_lines import lines_to_data
from solver.files.read_options import ReadOptions
from solver.files.reading import Reading
from solver.files.samples import (
    SITE_FILES,
    SITE_NAME,
    SITE_PATTERN,
    sample_goods,
    site_reading,
    site_sample,
)
from solver.files.scenarios.inputs_data import inputs_to_data
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.objective import Weights
from solver.model.problem import Problem


class Sample(NamedTuple):
    """`work` gives its inputs as `changes`, and any files, order lines and movements."""

    short: str
    title: str
    work: Callable[[], Step]


def _books() -> Step:
    return {"changes": {**inputs_to_data(Inputs(Problem(sample_goods())))}}


def _site() -> Step:
    """It starts as a user's own stocked site with order lines would."""
    reading = site_reading()
    problem = replace(
        site_sample(reading),
        weights=Weights(1, 0, 0),
        max_moves="auto",
        half_life="auto",
        count_putaways=True,
    )
    return _with_files(problem, reading, SITE_FILES, SITE_PATTERN)


def _flow() -> Step:
    reading = flow_reading()
    step = _with_files(flow_sample(reading), reading, FLOW_FILES, FLOW_PATTERN)
    log = reading.movements
    return {**step, "movements": None if log is None else movements_to_data(log)}


def _with_files(
    problem: Problem, reading: Reading, paths: Mapping[str, Path], pattern: str
) -> Step:
    """The files come with it, so that the user can view, replace or remove them like uploads."""
    inputs, lines = inputs_to_data(Inputs(problem)), reading.order_lines
    files: list[HeldFile] = [
        {"key": view.role, "name": view.name, "picks": {}} for view in reading.views
    ]
    record = files_record(files, reading, ReadOptions(pattern), inputs["goods"])
    for file in record["list"]:
        file["contents"] = "data:," + base64.b64encode(paths[file["role"]].read_bytes()).decode()
    return {
        "changes": {**inputs},
        "files": record,
        "orderLines": None if lines is None else lines_to_data(lines),
    }


SAMPLES = {
    "books": Sample("Books", "Book warehouse (made up)", _books),
    "site": Sample("Stocked site", SITE_NAME, _site),
    "flow": Sample("Pallets that leave", FLOW_NAME, _flow),
}


@cache
def sample_step(name: str) -> Step:
    """The step that replaces the page's work with a sample."""
    sample = SAMPLES[name]
    no_files: Step = {"files": None, "orderLines": None, "movements": None}
    return {"source": sample.title, **no_files, **sample.work()}


@service("sample")
def _answer(name: str) -> Step:
    if name not in SAMPLES:
        raise InputError(
            Notice("unknown_sample", "There is no sample called {name:quote}.", name=name)
        )
    return sample_step(name)
