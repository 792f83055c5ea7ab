"""The samples that the page opens with one click."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from components.panels.upload.held_files import files_record
from components.sites.database import upload_id
from components.state.types import HeldFile, Step
from solver.algorithms.settings import Inputs
from solver.files.movements import movements_to_data
from solver.files.order_lines import lines_to_data
from solver.files.samples import DEDICATED_SITE, DEEP_SITE, FLOW_SITE, SampleSite, sample_goods
from solver.files.scenarios.inputs_data import inputs_to_data
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.problem import Problem

_uploads: dict[str, bytes] = {}


class Sample(NamedTuple):
    """`work` gives its inputs as `changes`, and any files, order lines and movements."""

    title: str
    work: Callable[[], Step]


def _books() -> Step:
    return {"changes": {**inputs_to_data(Inputs(Problem(sample_goods(), spread_work=True)))}}


def _site(site: SampleSite) -> Step:
    """The files come with it, so that the user can view, replace or remove them like uploads."""
    reading, problem = site.read()
    inputs, lines, log = inputs_to_data(Inputs(problem)), reading.order_lines, reading.movements
    files: list[HeldFile] = [
        {"key": view.role, "name": view.name, "picks": {}} for view in reading.views
    ]
    record = files_record(files, reading, site.options, inputs["goods"])
    for file in record["list"]:
        content = site.files[file["role"]].read_bytes()
        file["upload"] = upload_id(content)
        _uploads[file["upload"]] = content
    return {
        "changes": {**inputs},
        "files": record,
        "orderLines": None if lines is None else lines_to_data(lines),
        "movements": None if log is None else movements_to_data(log),
    }


SAMPLES = {
    "books": Sample("Book warehouse (made up)", _books),
    "site": Sample(DEDICATED_SITE.name, partial(_site, DEDICATED_SITE)),
    "flow": Sample(FLOW_SITE.name, partial(_site, FLOW_SITE)),
    "deep": Sample(DEEP_SITE.name, partial(_site, DEEP_SITE)),
}


@cache
def sample_step(name: str) -> Step:
    if name not in SAMPLES:
        template = "There is no sample called {name:quote}."
        raise InputError(Notice("unknown_sample", template, name=name))
    sample = SAMPLES[name]
    no_files: Step = {"files": None, "orderLines": None, "movements": None}
    return {"source": sample.title, **no_files, **sample.work()}


def sample_upload(upload: str) -> bytes | None:
    """A file of a sample that has been opened."""
    return _uploads.get(upload)
