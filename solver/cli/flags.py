"""Flags that follow from declared inputs."""

import argparse
from collections.abc import Mapping
from functools import partial
from typing import Any

from solver.model.declared import Spec, specs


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


def number_list(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise expected("numbers with commas between them, as 1.2,1.8", text) from None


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
    try:
        return int(text) if spec.whole else float(text)
    except ValueError:
        kinds = ["a whole number" if spec.whole else "a number", *spec.choices]
        raise expected(" or ".join(kinds), text) from None


def _help(spec: Spec) -> str:
    text = f"{spec.label}: {spec.help}" if spec.help else spec.label
    default = spec.default if spec.kind == "choice" else None
    if spec.kind != "switch" and (default := default or spec.in_words(spec.default)):
        text += f" (default: {default})"
    return text.replace("%", "%%")
