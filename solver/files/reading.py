"""What reading a site's files gives, with an account of how each was understood."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solver.model.bin_codes.patterns import BinPattern
from solver.model.bins import Bins
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.loads import goods_warnings
from solver.model.notices import Notice, uncoded
from solver.model.rack import Rack
from solver.model.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

OFF_RACK = "off the rack"


@dataclass
class FileView:
    """How a file was understood. It is filled in as far as reading got, faults or not.

    `account` says what became of its `rows`, and adds up to them. `faults` stop the reading and
    `questions` do not; the `field` of each names the choice that settles it.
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
    rows: int = 0
    account: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    questions: list[Notice] = field(default_factory=list)
    faults: list[Notice] = field(default_factory=list)

    def count(self, fate: str, rows: int) -> None:
        if rows:
            self.account[fate] = self.account.get(fate, 0) + int(rows)

    def ask(self, message: str, choice: str) -> None:
        self.questions.append(uncoded(message, choice))
        self.warnings.append(message)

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
    """The pattern's text with its parts named anew."""
    return pattern.write(
        {
            token.name: f"{{{name}:{token.width}}}" if token.width else f"{{{name}}}"
            for token, name in zip(pattern.tokens, names, strict=True)
        }
    )


@dataclass
class Reading:
    """Where the rack is too small, `room_warning` says so and `fitting_size` is one to offer."""

    goods: list[Good] = field(default_factory=list)
    rack: Rack = field(default_factory=Rack)
    bins: Bins = field(default_factory=Bins)
    order_lines: "DataFrame | None" = None
    period_days: float | None = None
    views: list[FileView] = field(default_factory=list)
    pattern: PatternView | None = None
    fitting_size: tuple[int, int, int] | None = None
    room_warning: str = ""
    off_rack_rows: int = 0
    site_warnings: list[str] = field(default_factory=list)
    error: InputError | None = None

    @property
    def file_warnings(self) -> list[str]:
        several = len(self.views) > 1
        return [
            f"{view.name}: {warning}" if several else warning
            for view in self.views
            for warning in view.warnings
        ] + self.site_warnings

    @property
    def warnings(self) -> list[str]:
        room = [self.room_warning] if self.room_warning else []
        return self.file_warnings + goods_warnings(self.goods) + room
