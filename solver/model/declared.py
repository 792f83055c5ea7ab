"""An input is declared once, on its dataclass field.

Its check, flag, control, scenario key and line in the report all follow from the `Spec`.
"""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from solver.model.errors import number_fault, refuse
from solver.model.notices import Notice


@dataclass(frozen=True)
class Spec:
    """`blank` says what None means, where None is allowed. `called` names the input in errors.

    `choices` maps values to their captions; a number may have some too, as `all`.
    """

    kind: Literal["number", "numbers", "choice", "switch", "text"]
    default: Any
    label: str
    unit: str = ""
    symbol: str = ""
    help: str = ""
    group: str = ""
    blank: str = ""
    called: str = ""
    low: float = 0
    high: float = 0
    whole: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def caption(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def fault(self, value: Any, path: str) -> Notice | None:
        name = self.called or self.caption
        if (value is None and self.blank) or (isinstance(value, str) and value in self.choices):
            return None
        if self.kind == "number":
            name += f", unless it is {' or '.join(self.choices)}," if self.choices else ""
            return number_fault(value, name, path, self.low, self.high, whole=self.whole)
        if self.kind == "numbers" and isinstance(value, Iterable) and not isinstance(value, str):
            each = f"{name}: each"
            faults = (number_fault(one, each, path, self.low, self.high) for one in value)
            return next(filter(None, faults), None)
        if isinstance(value, {"switch": bool, "text": str}.get(self.kind, ())):
            return None
        expected = {"numbers": "a list of numbers", "switch": "true or false", "text": "text"}
        wanted = expected.get(self.kind) or " or ".join(self.choices)
        template = "{label} must be {wanted}, not {value:quote}."
        return Notice("bad_value", template, field=path, label=name, wanted=wanted, value=value)

    def normal(self, value: Any) -> Any:
        """Converts a valid value to its standard type."""
        if value is None or isinstance(value, str):
            return value
        if self.kind == "numbers":
            return tuple(map(float, value)) or None
        return int(value) if self.whole else value

    def in_words(self, value: Any) -> str:
        if value is None:
            return self.blank
        if self.kind == "switch":
            return "on" if value else "off"
        if isinstance(value, str):
            return self.choices.get(value, value)
        return ", ".join(f"{one:.10g}" for one in (value if self.kind == "numbers" else [value]))


def _declare(spec: Spec) -> Any:
    return field(default=spec.default, metadata={"spec": spec})


def number(default: Any, label: str, low: float, high: float, **details: Any) -> Any:
    return _declare(Spec("number", default, label, low=low, high=high, **details))


def numbers(label: str, low: float, high: float, **details: Any) -> Any:
    return _declare(Spec("numbers", None, label, low=low, high=high, **details))


def choice(default: str | None, label: str, choices: Mapping[str, str], **details: Any) -> Any:
    return _declare(Spec("choice", default, label, choices=choices, **details))


def switch(label: str, **details: Any) -> Any:
    return _declare(Spec("switch", False, label, **details))


def text(default: str | None, label: str, **details: Any) -> Any:
    return _declare(Spec("text", default, label, **details))


def specs(owner: Any) -> dict[str, Spec]:
    """The declared fields of a dataclass or of its instance."""
    fields = dataclasses.fields(owner)
    return {one.name: one.metadata["spec"] for one in fields if "spec" in one.metadata}


def values_of(instance: Any) -> dict[str, Any]:
    return {name: getattr(instance, name) for name in specs(instance)}


def path_of(owner: Any, name: str) -> str:
    """The value's path in a scenario's inputs, which is also the id of its control."""
    section = getattr(owner, "SECTION", "")
    return f"{section}-{name}" if section else name


def faults_of(instance: Any) -> list[Notice | None]:
    return [
        spec.fault(getattr(instance, name), path_of(instance, name))
        for name, spec in specs(instance).items()
    ]


def validate(instance: Any) -> None:
    """For `__post_init__`: reports all bad values at once, and normalises the valid ones."""
    refuse(faults_of(instance))
    for name, spec in specs(instance).items():
        object.__setattr__(instance, name, spec.normal(getattr(instance, name)))
