"""The JSON shapes that the browser's stores hold and that callbacks exchange with the scripts.

Those of a scenario (inputs, rows, results) are in solver/files/scenarios/types.py.
"""

from typing import Any, NotRequired, TypedDict

from solver.files.scenarios.types import BinsData, InputsData, PackedLines, ScenarioData, TaskRow

# New values by their path in the inputs: "goods", "rules", "weights-travel".
Changes = dict[str, Any]
# The user's answers in the upload preview, by name: "role", "columns/id", "bin_pattern".
PickValues = dict[str, Any]
# The keys of the ticked steps, by the key of their work list.
Ticks = dict[str, list[str]]


class ShownResult(ScenarioData):
    """The store "result". `can_add` says that more algorithms could run on the same inputs."""

    fingerprint: str
    can_add: bool


class Sources(TypedDict):
    """The store "sources": where the inputs came from. `files` has file names by role."""

    name: str
    area: str
    assumed: list[str]
    label: str
    files: dict[str, str]


class SavedScenario(TypedDict):
    """`text` is that of a scenario file. The store "compared" has two of these."""

    name: str
    text: str


class SuggestedChange(TypedDict):
    label: str
    changes: Changes


class RackFit(TypedDict, total=False):
    """How full the rack is, and a larger rack to offer if the loads do not fit."""

    fill: str
    remedy: SuggestedChange


class Checked(RackFit, total=False):
    """The store "checked": the server's validation and summary of the inputs.

    Valid inputs have `fingerprints`, `warnings` and `defaults`. Invalid ones have `errors`, the
    message of each faulty cell by "ROW:FIELD" in `cells`, and the faulty `controls`.
    """

    key: str | None
    summary: str
    has_stock: bool
    fingerprints: dict[str, str]
    warnings: list[str]
    defaults: dict[str, float]
    errors: list[str]
    cells: dict[str, str]
    controls: list[str]


class HeldFile(TypedDict):
    """An uploaded file. `contents` is a data URL; the server leaves it out of its answers."""

    key: str
    name: str
    picks: PickValues
    contents: NotRequired[str]
    role: NotRequired[str]
    headers: NotRequired[list[str]]
    account: NotRequired[str]
    is_new: NotRequired[bool]
    replaces: NotRequired["HeldFile"]


# Named here, because the key "list" hides the built-in in the classes below.
_Rows = list[TaskRow]
_Files = list[HeldFile]
_Keys = list[str]


class FilesRecord(TypedDict, total=False):
    """The files in use, and what their last reading gave.

    `base` has the rows as they were read, so a difference from them is an edit. `own` and
    `own_bins` have the rows and bins that came from no file.
    """

    list: _Files
    names: dict[str, str]
    picks: PickValues
    base: _Rows
    own: _Rows
    own_bins: BinsData
    period_days: float | None


class Step(TypedDict, total=False):
    """One change of the page's work, which Undo takes back as a whole."""

    changes: Changes
    source: str
    files: FilesRecord | None
    orderLines: PackedLines | None
    keep: dict[str, Any]
    message: str
    run: bool


class UploadQuestion(TypedDict):
    """The files and answers of an open preview, and what the page holds now."""

    list: _Files
    picks: PickValues
    opened: _Keys
    first: NotRequired[str]
    inputs: InputsData
    used: FilesRecord | None
    order_lines: PackedLines | None
    is_sample: bool


class WorkSource(TypedDict):
    """A work list: one plan of a result. An accepted list has the `key` of its ticks."""

    result: ScenarioData
    algorithm: str
    key: NotRequired[str]


class AcceptedList(TypedDict):
    key: str
    date: str
    steps: int
    algorithm: str
    result: ScenarioData


class Accepted(TypedDict):
    """The store "accepted". `last` is the fingerprint of the result that was accepted last."""

    lists: list[AcceptedList]
    last: str
