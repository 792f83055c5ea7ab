"""The JSON shapes that the browser's stores hold and that callbacks exchange with the scripts.

Those of a scenario (inputs, rows, results) are in solver/files/scenarios/types.py.
"""

from typing import Any, NotRequired, TypedDict

from solver.files.mapping import SiteMapping
from solver.files.packed import PackedLines, PackedMovements
from solver.files.scenarios.types import (
    BinsData,
    InputsData,
    ScenarioData,
    TaskRow,
)
from solver.studies.results import SizingStudy

# New values by their path in the inputs: "goods", "rules", "weights-travel".
Changes = dict[str, Any]
# The user's answers in the upload preview, by name: "role", "columns/id", "bin_pattern".
PickValues = dict[str, Any]
# The keys of the ticked steps, by the key of their work list.
Ticks = dict[str, list[str]]


class ShownResult(ScenarioData):
    """The store "result". `fingerprint` is that of its inputs."""

    fingerprint: str


class ShownSizing(SizingStudy):
    """The store "sizing-study". `typical` has the facts for which the site had only the paper's."""

    typical: list[str]
    currency: str


class Sources(TypedDict):
    """The store "sources": the site's `name`, and where its inputs came from.

    `files` has file names by role. `assumed` has keys of `ASSUMPTIONS`.
    """

    name: str
    area: str
    assumed: list[str]
    label: str
    files: dict[str, str]


class SiteRef(TypedDict, total=False):
    """The store "site": the id of the open site, and the `sample` that it is until it is saved."""

    site: str
    sample: str


class SuggestedChange(TypedDict):
    label: str
    changes: Changes


class RackFit(TypedDict, total=False):
    """How full the rack is, and the changes to offer if the loads do not fit."""

    fill: str
    share: str
    remedy: SuggestedChange
    other_remedy: SuggestedChange


class Checked(RackFit, total=False):
    """The store "checked": the server's validation and summary of the inputs.

    Valid inputs have `fingerprints`, `warnings` and `defaults`. Invalid ones have `errors`, the
    message of each faulty cell by "ROW:FIELD" in `cells`, and the faulty `controls`.
    """

    key: str
    summary: list[str]
    has_stock: bool
    has_shared_limits: bool
    has_demand: bool
    unplaced: int
    fingerprints: dict[str, str]
    warnings: list[str]
    defaults: dict[str, float]
    errors: list[str]
    cells: dict[str, str]
    controls: list[str]


class HeldFile(TypedDict):
    """An uploaded file. The database has it as `upload`. Only the reader gets its `contents`."""

    key: str
    name: str
    picks: PickValues
    upload: NotRequired[str]
    contents: NotRequired[bytes]
    role: NotRequired[str]
    headers: NotRequired[list[str]]
    account: NotRequired[str]
    is_new: NotRequired[bool]
    replaces: NotRequired["HeldFile"]


# Named here, because the key "list" hides the built-in in the classes below.
_Rows = list[TaskRow]
_Files = list[HeldFile]
_Keys = list[str]


class ItemEdit(TypedDict):
    """A value that the user has entered `instead_of` those that the files gave."""

    value: Any
    instead_of: list[Any]


# By SKU and field.
ItemEdits = dict[str, dict[str, ItemEdit]]


class FilesRecord(TypedDict, total=False):
    """The files in use, and what their last reading gave.

    `base` has the rows as they were read, so other item data in the table is an edit. Likewise,
    `bin_classes` has each bin's class as it was read. `own_bins` and `own_turnover` came from no
    file. `turnover_by_sku` says that the files give a total per SKU, which its loads share.
    """

    list: _Files
    names: dict[str, str]
    picks: PickValues
    mapping: SiteMapping
    area: str
    other_areas: dict[str, "OtherArea"]
    base: _Rows
    item_edits: ItemEdits
    bin_classes: dict[str, str]
    own_bins: BinsData
    own_turnover: dict[str, float | None]
    turnover_by_sku: bool
    period_days: float | None
    # Written by the second release only: the first rows of `base`, which came from no file.
    own: _Rows


class OtherArea(TypedDict, total=False):
    """A storage area that is not open: its table, rack, bins and rules, as the user left them."""

    inputs: Changes
    assumed: list[str]
    record: FilesRecord


class RouteMember(TypedDict):
    """A row of the task table that has a part in a load. `row` is its number when planned."""

    row: int
    id: str
    pallet: str
    mass: float | None


class Route(TypedDict):
    """A step of a work list, in bin codes. An empty `origin` or `target` is the I/O point."""

    key: str
    step: int
    load: int
    origin: str
    target: str
    members: list[RouteMember]


class WorkSource(TypedDict):
    """A work list: one plan of a result. `key` is that of its ticks, once it has been kept."""

    result: ScenarioData
    algorithm: str
    key: NotRequired[str]


class KeptList(TypedDict):
    """A work list that has been printed, ticked or accepted.

    `applied` has the keys of the steps that have been written into the stock. A `closed` list can
    no longer be finished, because the stock has changed in another way.
    """

    key: str
    number: str
    date: str
    area: str
    steps: int
    routes: list[Route]
    applied: list[str]
    closed: bool
    algorithm: str
    result: ShownResult


class Accepted(TypedDict):
    """A site's kept lists. `last` is the fingerprint of the result that was accepted last."""

    lists: list[KeptList]
    last: str


class ListProgress(TypedDict):
    """What a stock export shows of a work list."""

    done: list[str]
    closed: bool


class Step(TypedDict, total=False):
    """One change of a site, which Undo takes back as a whole.

    With `newSite` it starts another site, named after its `source`. `lists` updates work lists by
    their key.
    """

    changes: Changes
    newSite: bool
    source: str
    isMadeUp: bool
    files: FilesRecord | None
    orderLines: PackedLines | None
    movements: PackedMovements | None
    assumed: list[str]
    result: ShownResult | None
    studies: dict[str, Any]
    lists: dict[str, ListProgress]
    message: list[str]


_Lists = list[KeptList]


class UploadQuestion(TypedDict):
    """The files and answers of an open preview, and what the page holds now.

    `order_lines` and `movements` are given only if they come from none of the files. `mapping` is
    one that the user has opened from a file, in place of the site's own.
    """

    list: _Files
    picks: PickValues
    opened: _Keys
    first: NotRequired[str]
    mapping: NotRequired[SiteMapping | None]
    inputs: InputsData
    used: FilesRecord | None
    order_lines: PackedLines | None
    movements: PackedMovements | None
    is_sample: bool
    assumed: _Keys
    lists: _Lists
    ticks: Ticks
