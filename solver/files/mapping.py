"""A confirmed reading of a site's files, and its text file. docs/files.md has the format."""

import tomllib
from collections.abc import Collection, Mapping
from typing import Any, NotRequired, TypedDict, cast

import tomli_w

from solver.files.read_options import ReadOptions
from solver.files.sources import FILE_CHOICES, MARKS, ROLE_FIELDS
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import quoted

FORMAT, VERSION = "rackplan-mapping", 1
_INTRODUCTION = """\
# How rackplan reads this site's files. You may edit it.
# Under "columns", each header has the field that it is read as, or "" for none.
# Under "values", each value has its mark. A value that is not listed brings a question.
"""


class FileMapping(TypedDict):
    """`columns` has each header's fields, and `values` the marks of some columns' values.

    `chosen` has the fields for which the user chose the column, or none. `options` are those of
    FILE_CHOICES. `where` and `unused` are as in a `Source`.
    """

    role: str
    chosen: NotRequired[list[str]]
    unused: NotRequired[list[str]]
    options: NotRequired[dict[str, str]]
    where: NotRequired[dict[str, list[str]]]
    columns: dict[str, str]
    values: NotRequired[dict[str, dict[str, str]]]


class SiteMapping(TypedDict):
    """Only a mapping that was read from a file has a `name`. It must suit the files."""

    options: dict[str, Any]
    files: list[FileMapping]
    name: NotRequired[str]


def fields_in(text: str) -> list[str]:
    return [name for part in text.split(",") if (name := part.strip())]


def changed_options(options: ReadOptions) -> dict[str, Any]:
    given = ((name, getattr(options, name), spec) for name, spec in specs(ReadOptions).items())
    return {name: value for name, value, spec in given if value != spec.default}


def mapping_bytes(mapping: SiteMapping) -> bytes:
    data = {"format": FORMAT, "version": VERSION, "options": mapping["options"]}
    tables = "".join(f"\n[[files]]\n{_entry_text(entry)}" for entry in mapping["files"])
    return f"{_INTRODUCTION}{tomli_w.dumps(data)}{tables}".encode(errors="replace")


def _entry_text(entry: FileMapping) -> str:
    """The library would put a short entry on one line, which is hard to edit."""
    return tomli_w.dumps({"files": entry}).removeprefix("[files]\n")


def parse_mapping(name: str, content: bytes) -> SiteMapping:
    try:
        data = tomllib.loads(content.decode("utf-8-sig"))
        _need(data.get("format") == FORMAT, f"it lacks the line format = “{FORMAT}”")
        _need(isinstance(data.get("version"), int), "it lacks its version")
        newer = f"it has version {data['version']}, from a newer rackplan"
        _need(data["version"] <= VERSION, newer)
        _check_keys(data, ("format", "version", "options", "files"), "at its top")
        _check_keys(options := data.get("options", {}), specs(ReadOptions), "under [options]")
        ReadOptions(**options)
        _need(isinstance(data.get("files"), list) and data["files"], "it describes no file")
        for number, entry in enumerate(data["files"], 1):
            _check_entry(entry, f"file {number}")
    except (ValueError, RecursionError) as error:
        template = "The mapping {name} cannot be used: {cause}."
        cause = str(error).removesuffix(".")
        raise InputError(Notice("bad_mapping", template, name=name, cause=cause)) from None
    return {"options": options, "files": data["files"], "name": name}


def _need(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def _check_keys(table: object, known: Collection[str] | None, place: str) -> Mapping[str, Any]:
    _need(isinstance(table, dict), f"there is no table {place}")
    keys = cast(dict[str, Any], table)
    for key in keys if known is not None else ():
        _need(key in (known or ()), f"the key {quoted(key)} {place} is not known")
    return keys


def _are_texts(values: object) -> bool:
    return isinstance(values, list) and all(isinstance(one, str) for one in values)


def _check_entry(entry: Any, file: str) -> None:
    _check_keys(entry, FileMapping.__annotations__, f"of {file}")
    role = str(entry.get("role"))
    _need(role in ROLE_FIELDS, f"the role of {file} is none of {', '.join(ROLE_FIELDS)}")
    file, taken = f"{file} ({role})", set[str]()
    for header, text in _check_keys(entry.get("columns"), None, f"of columns for {file}").items():
        place = f"the column {quoted(header)} of {file}"
        for field in fields_in(str(text)):
            _need(field in ROLE_FIELDS[role], f"{place} has the unknown field {quoted(field)}")
            _need(field not in taken, f"{place} is the second with the field {field}")
            taken.add(field)
        _need(isinstance(text, str), f"{place} needs its field in quotation marks")
    for header, marks in _check_keys(
        entry.get("values", {}), None, f"of values for {file}"
    ).items():
        place = f"the column {quoted(header)} of {file}"
        _need(header in entry["columns"], f"{place} has values, but is not among the columns")
        for value, mark in _check_keys(marks, None, f"of values for {place}").items():
            fault = f"{quoted(value)} in {place} must be one of {', '.join(MARKS[role])}"
            _need(str(mark) in MARKS[role], fault)
    options = _check_keys(entry.get("options", {}), FILE_CHOICES, f"in the options of {file}")
    where = _check_keys(entry.get("where", {}), None, f"for “where” of {file}")
    lists = [entry.get("chosen", []), entry.get("unused", []), [*options.values()], *where.values()]
    _need(all(map(_are_texts, lists)), f"{file} has a value that is not text, or no list of texts")
    for field in entry.get("chosen", ()):
        _need(field in ROLE_FIELDS[role], f"{file} has chosen the unknown field {quoted(field)}")
