"""What the database keeps, for whom and for how long, and what happens when it cannot."""

import base64
import io
import json
import random
import sqlite3
import zipfile
from contextlib import closing

import pytest
from flask import Flask

from components.hosting.options import Hosting
from components.sites import database as database_module
from components.sites import site_file
from components.sites.data_folder import FILE_NAME, open_database
from components.sites.database import DAY, Database, StorageError
from components.sites.routes import add_routes
from components.sites.site import new_id
from components.sites.store import Sites
from solver import InputError
from tests.desk import Desk
from tests.warehouse_model import Warehouse

TWO_AREAS = "Bin,SKU,Turnover\n" + "\n".join(
    f"{area}-{aisle}-{bay:02}-{level},{area}{aisle}{bay}{level},{bay * level}"
    for area, bays in (("HB", 6), ("MZ", 4))
    for aisle in "AB"
    for bay in range(1, bays + 1)
    for level in (1, 2)
    if (bay + level) % 4
)


def sites_in(folder, **options):
    database, warnings = open_database(str(folder))
    return Sites(database, warnings=warnings, **options)


def stocked(sites=None):
    desk = Desk(sites=sites)
    desk.use(Warehouse(random.Random(3)).first_files())
    return desk


def names(desk):
    return [head["name"] for head in desk.ask("sites") if not head["erased"]]


def downloaded(desk):
    return base64.b64decode(desk.ask("download-site", desk.ref["site"])["content"])


def open_file(desk, content, name="Leeds.rackplan"):
    return desk.do("open-file", name=name, upload=desk.upload(content))


def dump(sites):
    tables = ("sites", "parts", "scenarios", "site_uploads", "visits")
    return [sites.database.connection.execute(f"SELECT * FROM {t}").fetchall() for t in tables]


@pytest.mark.parametrize("way", ["address", "file"])
def test_a_colleague_carries_on_with_both_areas_and_the_same_list(tmp_path, way):
    desk = Desk(sites=sites_in(tmp_path))
    desk.use({"stock.csv": TWO_AREAS}, area="MZ")
    desk.set(**{"rack-speed_up": 2})
    other_plan = desk.run(6)
    desk.use({}, area="HB")
    work = desk.run(6)
    desk.tick(work, 2)
    desk.accept(work, ticked_only=True)
    desk.tick(work, 3)
    desk.do("save-scenario", name="Monday")

    if way == "address":
        colleague = desk.colleague(sites_in(tmp_path))
    else:
        open_file(colleague := Desk(sites=sites_in(tmp_path / "elsewhere")), downloaded(desk))
    assert colleague.site.parts == desk.site.parts
    assert colleague.overview() == desk.overview()
    assert colleague.ask("changes", 0)["scenarios"] == ["Monday"]
    colleague.tick(work, work["steps"])
    colleague.accept(work, ticked_only=True)
    colleague.use({}, area="MZ")
    assert colleague.inputs["rack"]["speed_up"] == 2
    shown = colleague.overview()["list"]
    assert (shown["key"], shown["stale"]) == (other_plan["key"], False)


def repacked(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    change(data := json.loads(files["site.json"]), files)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, own in (files | {"site.json": json.dumps(data)}).items():
            archive.writestr(name, own)
    return packed.getvalue()


def test_a_bad_site_file_is_named_and_changes_nothing(monkeypatch):
    desk = stocked()
    desk.tick(desk.run(3), 1)
    good, before = downloaded(desk), dump(desk.sites)
    changes = [
        (lambda data, _: data.update(version=2), "version 2, from a newer rackplan"),
        (lambda data, _: data["parts"].pop("inputs.rack"), "'inputs.rack' is missing"),
        (lambda data, _: data["parts"].update({"inputs.goods": [3]}), "a row or a file"),
        (lambda data, _: data["parts"]["result"].update(today=[1]), "does not fit its loads"),
        (lambda data, _: data["parts"]["kept.accepted"]["lists"][0]["routes"].pop(), "its plan"),
        (lambda data, _: data["scenarios"].update(Old="{"), "Old is damaged"),
        (lambda _, files: files.update({[*files][1]: b"other"}), "has been changed"),
    ]
    files = [(repacked(good, change), message) for change, message in changes]
    files += [(good[:-40], "is damaged"), (good[:200] + b"?" + good[201:], "is damaged")]
    for content, message in files:
        with pytest.raises(InputError, match=message):
            open_file(desk, content)
    monkeypatch.setattr(site_file, "_MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="once unpacked; the limit"):
        open_file(desk, good)
    assert dump(desk.sites) == before


@pytest.mark.parametrize("address", ["0" * 32, "short", "'; DROP TABLE sites"])
def test_an_unknown_address_is_named(address):
    with pytest.raises(InputError, match="no site at this address"):
        Desk(site=address)


def test_opening_a_sample_or_the_report_form_saves_no_site_of_ones_own():
    desk = Desk(sample="site")
    desk.overview()
    assert dump(desk.sites) == [[]] * 5
    desk.do("edit", report=[None, {"title": "", "notes": ""}])
    assert desk.site.kind != "own"


def test_a_shared_server_lists_only_what_a_browser_has_made_or_opened():
    sites = Sites(Database(), lists_all=False)
    desk, stranger = stocked(sites), Desk(sites=sites)
    assert (len(names(desk)), names(stranger)) == (1, [])
    assert names(desk.colleague()) == names(desk)
    sites.lists_all = True
    assert names(stranger) == names(desk)
    assert Desk(sites=sites).site.name == "Book warehouse (made up)"
    assert Desk(sites=sites, browser=desk.browser).site.id == desk.site.id


def test_any_password_or_proxy_makes_a_server_shared():
    shared = [{"password": "x"}, {"behind_proxy": True}, {"allowed_hosts": ("a",)}]
    assert all(Hosting(**one).is_shared for one in [*shared, {"url_prefix": "/a/"}])
    assert not Hosting().is_shared


def test_another_web_page_cannot_reach_a_site():
    add_routes(server := Flask("test"), (desk := stocked()).sites)
    client, body = server.test_client(), {"ref": desk.ref}
    own = client.post("/_services/open", json=body, headers={"X-Rackplan-Browser": new_id()})
    assert own.json["answer"]["parts"]["name"] == desk.site.name
    # A form or a plain fetch from elsewhere cannot set that header without the server's consent.
    for path in ("/_services/open", "/_uploads"):
        assert client.post(path, json=body).status_code == 403
        assert client.get(path).status_code == 405
        consent = client.options(path, headers={"Origin": "http://other.example"})
        assert not [name for name in consent.headers.keys() if name.startswith("Access-Control")]  # noqa: SIM118


def test_a_deleted_site_stays_deleted_can_be_restored_and_is_erased_after_30_days(tmp_path):
    now = [1e9]
    desk = stocked(Sites(Database(str(path := tmp_path / FILE_NAME), lambda: now[0])))
    work, colleague = desk.run(3), desk.colleague()
    desk.do("save-scenario", name="Monday")
    for days, is_deleted in ((0, True), (29, False), (0, True)):
        now[0] += days * DAY
        desk.sites.erase_expired()
        desk.ask("set-site", {"site": desk.ref["site"], "deleted": is_deleted})
        assert bool(names(desk)) != is_deleted
    with pytest.raises(InputError, match="has been deleted"):
        colleague.tick(work, 1)
    assert (names(desk), colleague.ask("changes", 0)["deleted"]) == ([], True)

    assert b"A-01-1" in path.read_bytes()
    now[0] += 30.1 * DAY
    desk.sites.erase_expired()
    assert dump(desk.sites) == [[]] * 5
    assert b"A-01-1" not in path.read_bytes()


def test_a_sample_that_is_edited_twice_gives_two_sites():
    first = Desk()
    for desk, mass in ((first, 77), (Desk(sites=first.sites, sample="books"), 78)):
        desk.edit("FIC-01", mass=mass)
        desk.save()
    sites = [first.sites.get({"site": head["id"]}) for head in first.ask("sites")]
    assert [(site.name, site.inputs["goods"][0]["mass"]) for site in sites] == [
        ("Book warehouse (made up) (2)", 78),
        ("Book warehouse (made up)", 77),
    ]


def test_only_the_latest_three_trials_are_kept_unless_one_is_shared():
    first = Desk(sites=Sites(Database(), lists_all=False))
    first.set(seed=9)
    first.colleague()
    for seed in range(2, 7):
        Desk(sites=first.sites, browser=first.browser, sample="books").set(seed=seed)
    sites = [first.sites.get({"site": head["id"]}) for head in first.ask("sites")]
    assert [site.inputs["seed"] for site in sites] == [6, 5, 4, 9]


def test_a_full_disk_changes_nothing_and_the_same_edit_is_saved_later(tmp_path):
    desk = stocked(sites_in(tmp_path))
    connection, before = desk.sites.database.connection, dump(desk.sites)
    connection.execute("PRAGMA max_page_count = 1")
    desk.edit("S1", category="long " * 50_000)
    with pytest.raises(StorageError, match="disk is full"):
        desk.save()
    assert dump(desk.sites) == before
    assert desk.colleague().inputs != desk.inputs
    connection.execute("PRAGMA max_page_count = 1000000")
    desk.save()
    assert "long" in str(desk.colleague(sites_in(tmp_path)).table)


def test_a_folder_that_cannot_be_written_is_named_and_the_server_still_works(tmp_path):
    (blocked := tmp_path / "file").touch()
    desk = stocked(sites_in(blocked / "data"))
    reply = desk.ask("open")
    assert not reply["is_kept"]
    assert f"not kept: the server cannot write to {blocked / 'data'}" in reply["warnings"][0]


@pytest.mark.parametrize("start", [0, 4096, 20_000])
def test_a_damaged_database_is_set_aside_and_named(tmp_path, start):
    stocked(sites_in(tmp_path)).sites.database.connection.close()
    whole = (tmp_path / FILE_NAME).read_bytes()
    (tmp_path / FILE_NAME).write_bytes(
        damaged := whole[:start] + b"?" * 9000 + whole[start + 9000 :]
    )
    desk = stocked(sites_in(tmp_path))
    (aside,) = tmp_path.glob("damaged-*")
    assert aside.read_bytes() == damaged
    assert str(aside) in desk.ask("open")["warnings"][0]
    assert sites_in(tmp_path).warnings == []


def test_a_newer_database_is_refused_unchanged(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / FILE_NAME)) as connection:
        connection.executescript("CREATE TABLE later (x); PRAGMA user_version = 2;")
    before = path.read_bytes()
    with pytest.raises(InputError, match="schema version 2, from a newer rackplan"):
        open_database(str(tmp_path))
    assert ([*tmp_path.iterdir()], path.read_bytes()) == ([path], before)


def test_two_servers_can_share_a_folder_and_an_operation_counts_once(tmp_path):
    desk = stocked(sites_in(tmp_path))
    work, colleague = desk.run(4), desk.colleague(sites_in(tmp_path))
    for user, route in zip((desk, colleague, desk), work["routes"], strict=False):
        user.do("tick", key=work["key"], step=route["key"], done=True)
    assert len(desk.ticks[work["key"]]) == 3
    request = {"id": new_id(), "rows": [0, [], [{"id": "new"}]]}
    for user in (desk, colleague):
        user.do("edit", **request)
    assert [row["id"] for row in colleague.inputs["goods"]].count("new") == 1


def test_repeated_edits_and_runs_do_not_grow_the_database(tmp_path, monkeypatch):
    monkeypatch.setattr(database_module, "MOST_OPERATIONS", 20)
    desk, sizes = stocked(sites_in(tmp_path)), []
    for number in range(24):
        desk.edit("S1", mass=100 + number)
        desk.plan(3)
        sizes.append((tmp_path / FILE_NAME).stat().st_size)
    assert max(sizes[12:]) <= max(sizes[:12]) + 4096
