"""What the page sends to start a background job, and what it gets back while the job runs."""

from typing import Any, NotRequired, TypedDict

from solver.files.scenarios.types import InputsData, PackedLines, ResultData


class StudyOptions(TypedDict, total=False):
    """The numbers are as the user typed them. Each study checks its own."""

    runs: Any
    largest: Any
    seeds: Any
    classes: Any
    plan_until: str | None
    shift_hours: Any


class EarlierResult(TypedDict):
    fingerprint: str
    results: dict[str, ResultData]


class JobRequest(TypedDict):
    """`kind` is "run" or the name of a study. Only a study has `options`."""

    kind: str
    inputs: InputsData
    token: NotRequired[str]
    options: NotRequired[StudyOptions]
    order_lines: NotRequired[PackedLines | None]
    movements: NotRequired[Any]
    # Only for "run": see components/jobs/solve.py.
    axis: NotRequired[str]
    view: NotRequired[str]
    usual_view: NotRequired[str]
    earlier: NotRequired[EarlierResult | None]
    add: NotRequired[bool]


class StudyProgress(TypedDict):
    done: int
    planned: int
