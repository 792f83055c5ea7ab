"""The samples that the page opens with one click."""

import base64
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from components.panels.upload.held_files import files_record
from components.state.callbacks import service
from components.state.types import HeldFile, Step
from solver.algorithms.settings import Inputs
from solver.files.order_lines import lines_to_data
from solver.files.read_options import ReadOptions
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
from solver.model.problem import Problem


class Sample(NamedTuple):
    """`work` gives its inputs as `changes`, and any `files` and `orderLines`."""

    short: str
    title: str
    work: Callable[[], Step]


def _books() -> Step:
    return {"changes": {**inputs_to_data(Inputs(Problem(sample_goods())))}}


def _site() -> Step:
    """The files come with it, so that the user can view, replace or remove them like uploads."""
    reading = site_reading()
    inputs = inputs_to_data(Inputs(site_sample(reading)))
    files: list[HeldFile] = [
        {"key": view.role, "name": view.name, "picks": {}} for view in reading.views
    ]
    record = files_record(files, reading, ReadOptions(SITE_PATTERN), inputs["goods"])
    for file in record["list"]:
        file["contents"] = (
            "data:," + base64.b64encode(SITE_FILES[file["role"]].read_bytes()).decode()
        )
    lines = reading.order_lines
    return {
        "changes": {**inputs},
        "files": record,
        "orderLines": None if lines is None else lines_to_data(lines),
    }


SAMPLES = {
    "books": Sample("Books", "Book warehouse (made up)", _books),
    "site": Sample("Stocked site", SITE_NAME, _site),
}


@cache
def sample_step(name: str) -> Step:
    """The step that replaces the page's work with a sample."""
    sample = SAMPLES[name]
    return {"source": sample.title, "files": None, "orderLines": None, **sample.work()}


@service("sample")
def _answer(name: str) -> Step:
    if name not in SAMPLES:
        raise InputError(
            Notice("unknown_sample", "There is no sample called {name:quote}.", name=name)
        )
    return sample_step(name)
