"""A whole site as one file: a ZIP archive. docs/scenarios.md has the format."""

import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any

from dash import dcc

from components.sites.database import upload_id
from components.sites.scenarios import file_name, opened_file
from components.sites.shape import check_shape
from components.sites.site import Site
from components.sites.store import Change, Sites, Visit, operation
from components.state.callbacks import site_service
from solver.files.scenarios.scenario import parse_scenario
from solver.model.errors import InputError
from solver.model.limits import MAX_FILE_BYTES
from solver.model.notices import Notice

FORMAT, VERSION, ENDING = "rackplan-site", 1, ".rackplan"
_MOST_UNPACKED_BYTES = 10 * MAX_FILE_BYTES
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
_WRONG_SHAPE = (LookupError, TypeError, AttributeError)


def site_bytes(sites: Sites, site: Site) -> bytes:
    names = sites.database.scenario_names(site.family)
    data = {
        "format": FORMAT,
        "version": VERSION,
        "parts": site.parts,
        "scenarios": {name: sites.database.scenario(site.family, name) for name in names},
    }
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("site.json", json.dumps(data, separators=(",", ":")))
        for upload in sorted(site.uploads):
            archive.writestr(f"files/{upload}", sites.contents(upload))
    return packed.getvalue()


@site_service("download-site")
def download(visit: Visit, site_id: str) -> Any:
    site = visit.site if site_id == visit.ref["site"] else visit.sites.get({"site": site_id})
    return dcc.send_bytes(site_bytes(visit.sites, site), file_name(site.name, ENDING))


@operation("open-file")
def open_file(visit: Visit, request: Mapping[str, Any]) -> Change:
    """A site file or a scenario file, which has been uploaded."""
    name, content = request["name"], visit.sites.contents(request["upload"])
    if not (name.lower().endswith(ENDING) or content.startswith(b"PK")):
        return opened_file(visit, name, content)
    try:
        return _unpacked(name, content)
    except (*_DAMAGE, *_WRONG_SHAPE) as error:
        if isinstance(error, InputError) and error.faults[0].code in (
            "newer_site",
            "site_too_large",
        ):
            raise
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        template = "{name} is damaged, or not a site file: {cause}. Nothing was changed."
        fault = Notice("damaged_site", template, name=name, cause=cause.removesuffix("."))
        raise InputError(fault) from None


def _unpacked(name: str, content: bytes) -> Change:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if (size := sum(one.file_size for one in archive.infolist())) > _MOST_UNPACKED_BYTES:
            template = "{name} holds {size:,.0f} MB once unpacked; the limit is {limit:,.0f} MB."
            limit = _MOST_UNPACKED_BYTES / 1e6
            raise InputError(
                Notice("site_too_large", template, name=name, size=size / 1e6, limit=limit)
            )
        if "site.json" not in archive.namelist():
            raise ValueError("it holds no site")
        data = json.loads(archive.read("site.json"), parse_constant=_not_a_number)
        if data["format"] != FORMAT:
            raise ValueError("it has another format")
        if data["version"] > VERSION:
            template = (
                "{name} has format version {version}, from a newer rackplan; this one reads up to "
                "version {known}. Update rackplan to open it."
            )
            facts = {"name": name, "version": data["version"], "known": VERSION}
            raise InputError(Notice("newer_site", template, **facts))
        site = Site(dict(data["parts"]), "own")
        check_shape(site)
        uploads = {upload: archive.read(f"files/{upload}") for upload in site.uploads}
    if any(upload_id(own) != upload for upload, own in uploads.items()):
        raise ValueError("one of its files has been changed")
    for scenario, text in data["scenarios"].items():
        parse_scenario(scenario, text.encode())
    message = f"Opened “{site.name}” as a new site, with its own address."
    return Change(
        message=[message], opens=site, scenarios=data["scenarios"], uploads=[*uploads.values()]
    )


def _not_a_number(text: str) -> None:
    raise ValueError(f"it has the number {text}")
