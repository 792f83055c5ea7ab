"""Flags that follow from declared inputs."""

import argparse
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from solver.files.typed_numbers import typed_number, typed_numbers
from solver.model.declared import Spec, specs
from solver.model.errors import InputError


def add_flags(parser: Any, declared: Mapping[str, Spec]) -> None:
    """A flag that is not given is None, so that a scenario's value can stand."""
    for name, spec in declared.items():
        parser.add_argument(f"--{name.replace('_', '-')}", help=_help(spec), **_syntax(spec))


def given(args: argparse.Namespace, owner: type) -> dict[str, Any]:
    """The declared fields of `owner` for which a flag was given."""
    values = {name: getattr(args, name, None) for name in specs(owner)}
    return {name: value for name, value in values.items() if value is not None}


def expected(form: str, text: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"expected {form}, not “{text}”")


def number(text: str, form: str = "a number") -> float:
    """As on the page. Python's notation is tried first, because scripts may pass inf or nan."""
    with suppress(ValueError):
        return float(text)
    if not text.strip():
        raise expected(form, text)
    return _read_typed(typed_number, text, form)


def number_list(text: str) -> tuple[float, ...]:
    with suppress(ValueError):
        return tuple(map(float, text.split(",")))
    form = "numbers with commas between them, as 1.2,1.8"
    # The page ignores an empty entry. In a script it is more likely an unset variable.
    if not all(entry.strip() for entry in text.split(",")):
        raise expected(form, text)
    return tuple(_read_typed(typed_numbers, text, form))


def _read_typed(read: Callable[[str], Any], text: str, form: str) -> Any:
    try:
        return read(text)
    except InputError as error:
        if error.faults[0].code == "ambiguous_number":
            raise argparse.ArgumentTypeError(str(error).removesuffix(".")) from None
        raise expected(form, text) from None


def _syntax(spec: Spec) -> dict[str, Any]:
    if spec.kind == "switch":
        return {"action": "store_true", "default": None}
    if spec.kind == "choice":
        return {"choices": [*spec.choices]}
    if spec.kind == "text":
        return {"metavar": spec.unit.upper() or "TEXT"}
    unit = spec.unit.upper().replace("²", "2") or "N"
    if spec.kind == "numbers":
        return {"type": number_list, "metavar": f"{unit},{unit},..."}
    return {"type": partial(_number, spec), "metavar": unit}


def _number(spec: Spec, text: str) -> float | str:
    if text.lower() in spec.choices:
        return text.lower()
    form = " or ".join(["a whole number" if spec.whole else "a number", *spec.choices])
    if not spec.whole:
        return number(text, form)
    try:
        return int(text)
    except ValueError:
        raise expected(form, text) from None


def _help(spec: Spec) -> str:
    text = f"{spec.label}: {spec.help}" if spec.help else spec.label
    default = spec.default if spec.kind == "choice" else None
    if spec.kind != "switch" and (default := default or spec.in_words(spec.default)):
        text += f" (default: {default})"
    return text.replace("%", "%%")
