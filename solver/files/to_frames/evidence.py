"""What the rules for fields decide from: one table's profiles, and facts from the other files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.files.reading import FileView
from solver.files.sources import ANY_HEADER, column_remedy
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.table import Table
from solver.model.notices import Notice


@dataclass
class OtherFiles:
    """`ids` are those of the stock and the inbound loads, and both sets are in lower case."""

    roles: frozenset[str] = frozenset()
    id_header: str = ""
    ids: frozenset[str] = frozenset()
    bin_classes: frozenset[str] = frozenset()


@dataclass
class Evidence:
    """`chosen` has the user's column for a field, or None. `mapping` grows field by field."""

    table: Table
    view: FileView
    chosen: Mapping[str, int | None] = field(default_factory=dict)
    others: OtherFiles = field(default_factory=OtherFiles)
    mapping: dict[str, int] = field(default_factory=dict)

    @property
    def role(self) -> str:
        return self.view.role

    @property
    def unused(self) -> list[Profile]:
        return [c for c in self.table.profiles if c.header and c.index not in self.mapping.values()]

    @property
    def unknown(self) -> list[Profile]:
        """The unused columns that hold something, under a header that names no field."""
        return [column for column in self.unused if not column.field and column.counts]

    def named(self, *fields: str) -> list[Profile]:
        """The unused columns whose header names one of the fields, the surest first."""
        return [c for c in self.table.named(*fields) if c.index not in self.mapping.values()]

    def column(self, name: str) -> Profile | None:
        return self.table.profiles[self.mapping[name]] if name in self.mapping else None

    def is_open(self, *fields: str) -> bool:
        """Whether none of the fields has a column, and the user has not left one out."""
        return not any(name in self.mapping or name in self.chosen for name in fields)

    def ask(
        self, code: str, template: str, name: str, options: Sequence[Profile], **parameters: Any
    ) -> None:
        """Asks which column holds a field. The answers are the one in use, or none, and `options`.

        The template can use `{header}` and `{samples}`, which are those of the first option.
        """
        taken = self.column(name)
        headers = [taken.header if taken else "", *(c.header for c in options if c is not taken)]
        if len(headers) == 1:
            # Only loads can do without a column of SKUs.
            is_needed = name == "id" and self.role not in ("goods", "stock")
            headers.append(ANY_HEADER if is_needed else "")
        self.view.ask(
            Notice(
                code,
                template,
                remedy=[column_remedy(self.role, name, header) for header in headers],
                field="columns",
                header=options[0].header,
                samples=options[0].examples,
                **parameters,
            )
        )
