"""A site as a value. It consists of named parts, such as "files" or "inputs.rack".

A part is plain JSON data and is never changed in place, so its identity shows whether it is new.
"""

import json
import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, cast

from components.state.types import FilesRecord, ShownResult, Sources, Step
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.inputs_data import with_changes
from solver.files.scenarios.types import InputsData

Parts = Mapping[str, Any]
# A sample or scenario that was only opened; made-up data with other settings; the user's own work.
Kind = Literal["untouched", "trial", "own"]

LISTS, TICKS = "kept.accepted", "kept.ticks"
ID = re.compile(r"[0-9a-f]{32}")
_SINGLES = ("name", "source", "isMadeUp", "files", "orderLines", "movements", "assumed", "result")
# A change to any other part of made-up data is only a trial of settings.
_OWN_WORK = ("name", "files", LISTS, TICKS, "inputs.goods", "inputs.rules", "inputs.bins")
_KINDS: tuple[Kind, ...] = ("untouched", "trial", "own")


def new_id() -> str:
    return secrets.token_hex(16)


def is_answer(name: str) -> bool:
    """Whether a job can compute this part again."""
    return name == "result" or name.startswith("studies.")


def plain(data: Any) -> Any:
    """As it comes back from the database or a browser, with lists for tuples."""
    return json.loads(json.dumps(data))


@dataclass(frozen=True, eq=False)
class Site:
    """`revision` is 0 until the site is saved, and `revisions` says when each part last changed.

    Sites of one `family` share their scenarios: a scenario opens as another site of its family.
    """

    parts: Parts
    kind: Kind = "untouched"
    id: str = field(default_factory=new_id)
    family: str = field(default_factory=new_id)
    revision: int = 0
    revisions: Mapping[str, int] = field(default_factory=dict)
    is_deleted: bool = False

    def group(self, name: str) -> dict[str, Any]:
        return {
            key.removeprefix(f"{name}."): part
            for key, part in self.parts.items()
            if key.startswith(f"{name}.") and (part is not None or name == "inputs")
        }

    @cached_property
    def inputs(self) -> InputsData:
        return cast(InputsData, self.group("inputs"))

    @property
    def name(self) -> str:
        return str(self.parts.get("name") or "")

    @property
    def files(self) -> FilesRecord:
        return cast(FilesRecord, self.parts.get("files") or {})

    @property
    def area(self) -> str:
        return self.files.get("area", "")

    @property
    def result(self) -> ShownResult | None:
        return self.parts.get("result")

    @property
    def assumed(self) -> list[str]:
        return cast(list[str], self.parts.get("assumed") or [])

    @property
    def sources(self) -> Sources:
        return {
            "name": self.name,
            "area": self.area,
            "assumed": self.assumed,
            "label": self.parts.get("source") or "",
            "files": self.files.get("names", {}),
        }

    @property
    def uploads(self) -> set[str]:
        return {file["upload"] for file in self.files.get("list", ()) if "upload" in file}

    def differences(self, patch: Parts) -> dict[str, Any]:
        """Those of the parts that the site does not have already."""
        return {
            name: part
            for name, part in patch.items()
            if name not in self.parts or (part is not (own := self.parts[name]) and part != own)
            if part is not None or name in self.parts or name.startswith("inputs.")
        }

    def with_parts(self, patch: Parts) -> "Site":
        return replace(self, parts={**self.parts, **patch})

    def kind_after(self, patch: Parts) -> Kind:
        edited = [name for name in patch if not is_answer(name)]
        is_trial = self.parts.get("isMadeUp") and set(edited).isdisjoint(_OWN_WORK)
        kind: Kind = "untouched" if not edited else "trial" if is_trial else "own"
        return max(self.kind, kind, key=_KINDS.index)


def patch_of(site: Site, step: Step) -> dict[str, Any]:
    """Once the user sets an input of an assumed fact, that fact is known."""
    given: Mapping[str, Any] = step
    changes = step.get("changes", {})
    inputs: Mapping[str, Any] = with_changes(site.inputs, changes)
    patch = {name: given[name] for name in _SINGLES if name in step}
    patch |= {f"inputs.{key}": inputs[key] for key in (path.split("-")[0] for path in changes)}
    patch |= {f"studies.{kind}": study for kind, study in step.get("studies", {}).items()}
    known = [fact for fact, about in ASSUMPTIONS.items() if changes.keys() & set(about.paths)]
    if not set(known).isdisjoint(site.assumed):
        patch.setdefault("assumed", [fact for fact in site.assumed if fact not in known])
    if "goods" in changes and "source" not in step:
        patch["source"] = site.sources["label"].removesuffix(", edited") + ", edited"
    return patch


def new_site(step: Step, kind: Kind, inputs: InputsData | None = None) -> Site:
    """It is named after its `source`. The step's changes are made to `inputs`."""
    parts = {f"inputs.{key}": part for key, part in (inputs or {}).items()}
    blank = Site({**parts, "name": step["source"], "assumed": []}, kind)
    return blank.with_parts(plain(patch_of(blank, step)))
