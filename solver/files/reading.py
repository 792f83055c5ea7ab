"""The result of reading a site's files, with an account of how each file was read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from solver.files.mapping import SiteMapping
from solver.files.sources import KEEP, MARKS
from solver.files.to_grids.values import column_letter
from solver.model.bin_codes.patterns import BinPattern
from solver.model.bins import Bins
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.notices import Notice, Remedy
from solver.model.problem import Problem
from solver.model.rack import Rack
from solver.model.warnings import goods_notices
from solver.model.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

OFF_RACK, OTHER_AREA = "off the rack", "in another area"
_OF_PROBLEM = ("goods", "rack", "bins", "order_lines", "period_days", "operation")


@dataclass
class FileView:
    """How a file was read. It is filled in as far as reading got, even if there are faults.

    `account` says what became of the file's `rows`, and adds up to them. `faults` stop the reading.
    `notices` do not; those that the user can answer are also listed in `questions`.

    `values` counts the rows of each value, for the columns that have only a few. `marks` says what
    those values were taken to mean. `helpers` has the purpose of each column that is used but is no
    field, and `found` the FILE_CHOICES that were detected. Of the other sheets, the mapping knows
    the `mapped_sheets`.
    """

    name: str = ""
    role: str = "goods"
    role_is_guess: bool = False
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    other_roles: dict[str, str] = field(default_factory=dict)
    encoding: str | None = None
    headers: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    sample: list[list[str]] = field(default_factory=list)
    values: dict[str, dict[str, int]] = field(default_factory=dict)
    marks: dict[str, dict[str, str]] = field(default_factory=dict)
    helpers: dict[str, str] = field(default_factory=dict)
    found: dict[str, str] = field(default_factory=dict)
    mapped_sheets: list[str] = field(default_factory=list)
    rows: int = 0
    account: dict[str, int] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    questions: list[Notice] = field(default_factory=list)
    faults: list[Notice] = field(default_factory=list)

    def fields_of(self, header: str) -> list[str]:
        return [name for name, own in self.columns.items() if own == header]

    @property
    def unused_columns(self) -> list[str]:
        marked = [h for h, marks in self.marks.items() if {*marks.values()} != {KEEP}]
        used = {*self.columns.values(), *self.helpers, *marked}
        return [header for header in self.headers if header not in used]

    def marks_for(self, header: str) -> dict[str, str]:
        """The marks that this column's values can have, with their captions."""
        is_direction = self.columns.get("movement") == header and header in self.marks
        return MARKS[self.role] | ({KEEP: "Not known"} if is_direction else {})

    def remedy_for(self, header: str, value: str, mark: str = "") -> Remedy:
        """Mark this value, or else keep only its rows. A letter stands for a header with a =."""
        name = column_letter(self.headers.index(header)) if "=" in header else header
        text = f"{name}={value}"
        return (
            Remedy("mark", f"{text}:{mark}", self.role)
            if mark
            else Remedy("where", text, self.role)
        )

    def note_marks(self, header: str, marks: Mapping[str, str]) -> None:
        """Only of a column that lists its values. A value that is left out stays so."""
        if header in self.values:
            own = self.marks.setdefault(header, dict.fromkeys(self.values[header], KEEP))
            own |= {value: mark for value, mark in marks.items() if own.get(value) == KEEP}

    def count(self, fate: str, rows: int) -> None:
        if rows:
            self.account[fate] = self.account.get(fate, 0) + int(rows)

    def warn(self, *notices: Notice) -> None:
        for notice in notices:
            if notice not in self.notices:
                self.notices.append(notice)

    def ask(self, question: Notice) -> None:
        self.warn(question)
        if question not in self.questions:
            self.questions.append(question)

    @property
    def warnings(self) -> list[str]:
        return [*map(str, self.notices)]

    @property
    def account_in_words(self) -> str:
        fates = sorted(self.account.items(), key=lambda pair: pair[0].startswith("left out"))
        details = ", ".join(f"{rows:,} {fate}" for fate, rows in fates)
        return counted(self.rows, "row") + (f": {details}" if details else "")


@dataclass(frozen=True)
class PatternView:
    """A bin pattern, in use or only suggested. `matched` and `unmatched` count distinct codes."""

    text: str
    in_use: bool
    is_guess: bool
    samples: list[tuple[str, list[str]]]
    matched: int
    unmatched: int
    from_columns: bool = False

    @property
    def parts(self) -> tuple[str, ...]:
        return BinPattern(self.text).parts

    @property
    def samples_in_words(self) -> list[str]:
        return [
            f"{code} is {', '.join(map(' '.join, zip(self.parts, labels, strict=True)))}"
            for code, labels in self.samples
        ]

    def with_parts(self, names: Sequence[str]) -> str:
        return with_names(BinPattern(self.text), names)


def with_names(pattern: BinPattern, names: Sequence[str]) -> str:
    """The pattern's text with other names for its parts."""
    return pattern.write(
        {
            token.name: f"{{{name}:{token.width}}}" if token.width else f"{{{name}}}"
            for token, name in zip(pattern.tokens, names, strict=True)
        }
    )


class Area(NamedTuple):
    """A storage area: how many of its bins the files name, the rack they make, and one code."""

    name: str
    bins: int
    rack: tuple[int, int, int]
    example: str


@dataclass
class Reading:
    """If the loads do not fit, `too_small` says so and `fitting_size` is a rack size to offer.

    `area` names the one of the `areas` that was read, and is blank unless there are several.
    `origins` has, for each of the `goods`, the index of its file in `views`, or -1.
    `codes` are some of the area's locations as the files write them.
    `mapping` repeats this reading.
    """

    goods: list[Good] = field(default_factory=list)
    rack: Rack = field(default_factory=Rack)
    bins: Bins = field(default_factory=Bins)
    order_lines: "DataFrame | None" = None
    movements: "DataFrame | None" = None
    period_days: float | None = None
    areas: list[Area] = field(default_factory=list)
    area: str = ""
    origins: list[int] = field(default_factory=list)
    views: list[FileView] = field(default_factory=list)
    pattern: PatternView | None = None
    codes: list[str] = field(default_factory=list)
    mapping: SiteMapping = field(default_factory=lambda: SiteMapping(options={}, files=[]))
    fitting_size: tuple[int, int, int] | None = None
    too_small: Notice | None = None
    off_rack_rows: int = 0
    site_notices: list[Notice] = field(default_factory=list)
    site_questions: list[Notice] = field(default_factory=list)
    error: InputError | None = None

    @property
    def operation(self) -> Literal["dedicated", "flow"]:
        """The default for `Problem`. A site that gives its movements has loads that leave."""
        return "dedicated" if self.movements is None else "flow"

    def problem(self, **options: Any) -> Problem:
        """The problem of these files. `options` add to its arguments, or replace them."""
        from_files = {name: getattr(self, name) for name in _OF_PROBLEM}
        return Problem(**from_files | options)

    @property
    def questions(self) -> list[Notice]:
        """The notices that the user can answer. Their remedies are the possible answers."""
        several = len(self.views) > 1
        return self.site_questions + [
            question.in_file(view.name) if several else question
            for view in self.views
            for question in view.questions
        ]

    def ask(self, question: Notice) -> None:
        self.site_notices.append(question)
        self.site_questions.append(question)

    @property
    def file_notices(self) -> list[Notice]:
        """Those that come from reading. `Problem.notices` has those about the SKUs themselves."""
        several = len(self.views) > 1
        return [
            notice.in_file(view.name) if several else notice
            for view in self.views
            for notice in view.notices
        ] + self.site_notices

    @property
    def notices(self) -> list[Notice]:
        return (
            self.file_notices
            + goods_notices(self.goods)
            + ([self.too_small] if self.too_small else [])
        )

    @property
    def file_warnings(self) -> list[str]:
        return [*map(str, self.file_notices)]

    @property
    def warnings(self) -> list[str]:
        return [*map(str, self.notices)]
