"""Two users at one site: merged edits, conflicts, ticks and Undo."""

import copy
import random
from collections import Counter

import pytest

from components.sites.merging import Conflict, merged
from components.sites.work_lists import Lists
from components.state.table_rows import bins_of, with_pins
from solver import InputError
from tests.desk import Desk
from tests.warehouse_model import BINS, Warehouse, stopping_points


@pytest.fixture
def site():
    warehouse, desk = Warehouse(random.Random(3)), Desk()
    desk.use(warehouse.first_files())
    return warehouse, desk


def rows(*names, **masses):
    return [{"id": name, "mass": masses.get(name, 1)} for name in names]


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "both"),
    [
        ({"a": 1, "b": 1}, {"a": 2, "b": 1}, {"a": 1}, {"a": 2}),
        (["x"], ["x", "y"], ["x", "z"], ["x", "y", "z"]),
        (rows(*"ABC"), rows(*"ABC", C=2), rows(*"BC"), rows(*"BC", C=2)),
        (rows(*"ABC"), rows(*"ABC", A=2, C=2), rows(*"ABC", B=3), rows(*"ABC", A=2, B=3, C=2)),
        (rows(*"ABC"), rows(*"AC"), rows(*"ZABC"), rows(*"ZAC")),
    ],
)
def test_changes_to_different_things_are_both_kept(base, mine, theirs, both):
    assert merged(base, mine, theirs) == both


@pytest.mark.parametrize(
    ("mine", "theirs", "forced"),
    [
        (rows(*"AB", B=2), rows(*"ZAB", B=3), rows(*"ZAB", B=2)),
        (rows(*"AB", B=2), rows("A"), rows(*"AB", B=2)),
        (rows("A"), rows(*"AB", B=3), rows("A")),
    ],
)
def test_changes_to_the_same_thing_conflict(mine, theirs, forced):
    with pytest.raises(Conflict):
        merged(rows(*"AB"), mine, theirs)
    assert merged(rows(*"AB"), mine, theirs, mine_wins=True) == forced


def test_of_two_conflicting_edits_neither_is_lost(site):
    _, desk = site
    colleague, address = desk.colleague(), desk.ref["site"]
    desk.edit("S1", mass=201)
    desk.set(seed=2)
    colleague.edit("S1", category="cold")
    assert "opened" not in colleague.save()
    assert {row[2:4] for row in colleague.table if row[0] == "S1"} == {(201, "cold")}

    desk.set(seed=3)
    assert colleague.set(seed=4)["conflict"]
    assert (colleague.site.name, colleague.inputs["seed"]) == (f"{desk.site.name} (copy)", 4)
    assert (desk.site.id, desk.site.inputs["seed"]) == (address, 3)


def test_a_browser_gets_back_only_the_parts_that_it_cannot_know(site):
    _, desk = site
    colleague, since = desk.colleague(), desk.site.revision
    edit = {"has": ["inputs.rack"], "values": {"rack-handling": [8, 9]}}
    assert "inputs.rack" not in desk.do("edit", since=since, **edit)["parts"]
    edit["values"] = {"rack-speed_up": [1, 2]}
    rack = colleague.do("edit", since=since, **edit)["parts"]["inputs.rack"]
    assert (rack["handling"], rack["speed_up"]) == (9, 2)


@pytest.mark.parametrize("step", ["upload", "clear", "accept"])
def test_undo_never_removes_a_tick(site, step):
    warehouse, desk = site
    work, colleague = desk.run(6), desk.colleague()
    keys = [route["key"] for route in work["routes"]]
    desk.tick(work, 1)
    if step == "upload":
        desk.use(warehouse.export())
    else:
        desk.do({"clear": "clear-list"}.get(step, step), key=work["key"], new_ticks=1)
    colleague.do("tick", key=work["key"], step=keys[1], done=True)
    desk.do("undo")
    assert sorted(desk.ticks[work["key"]]) == sorted(keys[:2])
    assert desk.overview()["list"]["new_ticks"] == 2


def test_undo_keeps_a_colleagues_later_edit_or_is_refused(site):
    _, desk = site
    desk.set(seed=2, **{"rack-handling": 9})
    colleague = desk.colleague()
    colleague.set(**{"rack-speed_up": 2})
    desk.do("undo")
    rack = desk.inputs["rack"]
    assert (desk.inputs["seed"], rack["handling"], rack["speed_up"]) == (1, 8, 2)
    desk.do("redo")
    colleague.refresh()
    colleague.set(seed=3)
    with pytest.raises(InputError, match="someone has changed the same data"):
        desk.do("undo")
    assert desk.site.inputs["seed"] == 3


@pytest.mark.parametrize("seed", range(3))
def test_undo_and_redo_of_any_step_invent_and_lose_no_load(site, seed):
    (warehouse, desk), draw = site, random.Random(seed)
    actions = ["export", "delivery", "orders", "edit", "part", "all", "part", "export"]
    for action in draw.sample(actions, len(actions)):
        before = copy.deepcopy(warehouse)
        if action == "edit":
            desk.edit(draw.choice(desk.inputs["goods"])["id"], mass=draw.randint(200, 300))
            desk.save()
        elif action in ("part", "all"):
            if not (routes := (work := desk.run(draw.randint(3, 6)))["routes"]):
                continue
            desk.tick(work, done := stopping_points(routes)[0])
            warehouse.carry_out(routes if action == "all" else routes[:done])
            desk.accept(work, ticked_only=action == "part")
        else:
            warehouse.ship(2 if action == "export" else 0)
            desk.use(getattr(warehouse, action)())
        warehouse.check(desk.inputs["goods"])
        for operation, expected in (("undo", before), ("redo", warehouse)):
            desk.do(operation)
            expected.check(desk.inputs["goods"])


def is_possible(routes, stock, inbound, inputs, applied):
    """Going by the warehouse's own record, and by the three rules that the users below set."""
    stock, inbound, rules = dict(stock), Counter(inbound), inputs["rules"]
    mass = {row["id"]: row["mass"] for row in inputs["goods"]}
    pinned = {code for row in inputs["goods"] if row.get("pinned") for code in bins_of(row)}
    for route in routes:
        origin, target, sku = route["origin"], route["target"], route["members"][0]["id"]
        if origin and (stock.pop(origin, None) != sku):
            return False
        if origin in pinned and route["key"] not in applied:
            return False
        pinned -= {origin}
        inbound[sku] += bool(origin) - bool(target)
        limit = rules["level_limits"].get(target[-1:], 900)
        if inbound[sku] < 0 or target in (*stock, *rules["blocked"]) or mass[sku] > limit:
            return False
        stock |= {target: sku} if target else {}
    return True


class Session:
    """Random work by two users, while a crew carries out the lists that are shown as valid."""

    def __init__(self, seed):
        self.draw = random.Random(seed)
        self.warehouse, first = Warehouse(self.draw), Desk()
        first.use(self.warehouse.first_files())
        self.users, self.ticked, self.valid_lists = [first, first.colleague()], set(), 0

    def valid_steps(self, user):
        """The list on show with its steps that are not ticked, if the crew may work from it."""
        shown = user.overview()["list"]
        if not shown or shown["stale"]:
            return None, []
        one = Lists(user.site).find(shown)
        return one, [r for r in one["routes"] if r["key"] not in user.ticks.get(one["key"], ())]

    def settle(self, user):
        """Before a new plan or file, the crew ends its list or the user takes the rest back."""
        for one in Lists(user.site).here:
            if not one["closed"] and set(one["applied"]) != set(user.ticks.get(one["key"], ())):
                user.accept(one, ticked_only=True)

    def upload(self, user):
        kind = self.draw.choice(["export", "export", "orders", "delivery"])
        if kind == "delivery":
            self.settle(user)
        if kind != "delivery" or len(self.warehouse.stock) < 24:
            user.use(getattr(self.warehouse, kind)())
            # The files tell the truth, so nobody takes an upload back here.
            user.visit.history.past.clear()

    def edit(self, user):
        user.edit(self.draw.choice(user.inputs["goods"])["id"], mass=self.draw.randint(20, 120))

    def rule(self, user):
        kind = self.draw.choice(["block", "limit", "pin"])
        if kind == "pin":
            user.inputs["goods"] = with_pins(user.inputs["goods"], self.draw.sample(BINS, 3), True)
        elif kind == "block":
            user.inputs["rules"]["blocked"] = self.draw.sample(BINS, 2)
        else:
            user.inputs["rules"]["level_limits"] = {"2": self.draw.randint(70, 130)}

    def run(self, user):
        self.settle(user)
        for one in Lists(user.site).here:
            self.ticked -= {(one["key"], step) for step in user.ticks.get(one["key"], ())}
            user.do("clear-list", key=one["key"])
        user.visit.history.past.clear()
        user.plan(self.draw.randint(4, 8))

    def tick(self, user):
        one, steps = self.valid_steps(user)
        for route in steps[: self.draw.choice(stopping_points(steps) or [0])]:
            user.do("tick", key=one["key"], step=route["key"], done=True)
            self.warehouse.carry_out([route])
            self.ticked.add((one["key"], route["key"]))

    def accept(self, user):
        if one := self.valid_steps(user)[0]:
            user.accept(one, ticked_only=self.draw.random() < 0.5)

    def undo(self, user):
        user.do(self.draw.choice(["undo", "undo", "redo"]))

    def check(self):
        user = self.users[0]
        user.refresh()
        loads = Counter()
        for row in user.inputs["goods"]:
            loads[row["id"]] += row["loads"]
        assert loads == Counter(self.warehouse.stock.values()) + self.warehouse.inbound
        assert all(step in user.ticks[key] for key, step in self.ticked)
        one, steps = self.valid_steps(user)
        if steps:
            truth = self.warehouse.stock, self.warehouse.inbound
            assert is_possible(steps, *truth, user.inputs, one["applied"])
            self.valid_lists += 1


@pytest.mark.parametrize("seed", range(20))
def test_no_sequence_of_two_users_loses_a_load_or_a_tick_or_shows_a_bad_list(seed):
    session = Session(seed)
    session.run(session.users[0])
    session.check()
    actions = ["upload", "edit", "rule", "run", "tick", "tick", "accept", "accept", "undo"]
    for _ in range(22):
        user = session.draw.choice(session.users)
        user.refresh()
        try:
            getattr(session, session.draw.choice(actions))(user)
            user.save()
        except InputError as error:
            if error.faults[0].code not in ("nothing_to_undo", "changed_since", "too_few_moves"):
                raise
        session.check()
    assert session.valid_lists
    session.settle(session.users[0])
    session.warehouse.check(session.users[0].inputs["goods"])
