"""Faults, warnings and questions as data. Logic tests a notice's code, and never its wording."""

import copy
import dataclasses
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from string import Formatter
from typing import Any

from solver.model.wording import counted, listed, quoted

# What bash, cmd.exe and PowerShell all pass on unchanged without quotes.
_NEEDS_NO_QUOTES = re.compile(r"[\w.=:/+-]+")


@dataclass(frozen=True)
class Remedy:
    """The setting that answers a notice: a flag on the command line, a control on the page.

    `role` names the file that the setting is about, if it is about one. `field` is for the
    setting "column", whose value is a header. A switch has no value. `also` must be set with it.
    """

    setting: str
    value: str = ""
    role: str = ""
    field: str = ""
    also: "Remedy | None" = None

    @property
    def flag(self) -> str:
        """As the user would type it. Double quotes work in every shell; single ones do not."""
        prefix = "" if self.role in ("", "goods") else f"{self.role}_"
        if self.field:
            name, value = self.setting, f"{prefix}{self.field}={self.value}"
        else:
            name, value = prefix + self.setting, self.value
        if value and not _NEEDS_NO_QUOTES.fullmatch(value):
            value = '"' + value.replace('"', '\\"') + '"'
        own = f"--{name.replace('_', '-')} {value}".rstrip()
        return f"{own} {self.also.flag}" if self.also else own


class _Wording(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        style, _, words = format_spec.partition(" ")
        if style == "quote":
            return quoted(value)
        if style == "list":
            return listed([str(item) for item in value])
        if style == "quoted-list":
            return listed([quoted(item) for item in value])
        if style == "count":
            return counted(value, *words.split("|"))
        if style == "agree":
            return words.split("|")[0 if value == 1 else 1]
        return format(value, format_spec)


@dataclass(init=False, unsafe_hash=True)
class Notice:
    """A fault, a warning or a question: a code, the parameters of this case, and a template.

    The template is a `str.format` string with five more styles: `{header:quote}`, `{ids:list}`,
    `{headers:quoted-list}`, `{n:count load}` or `{n:count category|categories}`, and
    `{n:agree is|are}`. Users' text goes in the parameters, never in the template.

    `field` and `row` (from 0) locate the notice in the task table or at a control. `file` is the
    file's name, where a site has several.
    """

    code: str
    template: str
    parameters: Mapping[str, Any] = dataclasses.field(hash=False)
    remedies: tuple[Remedy, ...]
    field: str | None
    row: int | None
    file: str

    def __init__(
        self,
        code: str,
        template: str,
        /,
        *,
        remedy: Remedy | Iterable[Remedy] = (),
        field: str | None = None,
        row: int | None = None,
        **parameters: Any,
    ) -> None:
        self.code, self.template, self.parameters = code, template, parameters
        self.remedies = (remedy,) if isinstance(remedy, Remedy) else tuple(remedy)
        self.field, self.row, self.file = field, row, ""

    def in_file(self, name: str) -> "Notice":
        placed = copy.copy(self)
        placed.file = name
        return placed

    def at(self, field: str | None, row: int | None = None) -> "Notice":
        placed = copy.copy(self)
        placed.field, placed.row = field, row
        return placed

    @property
    def message(self) -> str:
        """For the page, where a control stands for each remedy."""
        text = _Wording().vformat(self.template, (), self.parameters)
        return f"{self.file}: {text}" if self.file else text

    def __str__(self) -> str:
        """For the command line and for Python: the message, with the flags that answer it."""
        message = self.message
        if not self.remedies:
            return message
        flags = " or ".join(remedy.flag for remedy in self.remedies)
        return f"{message[:-1]} ({flags})." if message.endswith(".") else f"{message} ({flags})"
