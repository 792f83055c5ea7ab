"""A user at a site, without a browser: `Desk` calls the services as the page's scripts do."""

import itertools
import json

from components.panels.upload.site_files import join
from components.sites import routes  # noqa: F401  (it declares the services)
from components.sites.database import Database
from components.sites.merging import splice_between
from components.sites.site import new_id
from components.sites.store import Sites, Visit
from components.sites.uploads import question_of
from components.sites.work_lists import Lists
from components.state.callbacks import SERVICES
from components.state.current_result import shown_scenario
from solver.algorithms.baselines import nearest_layout
from solver.files.scenarios.inputs_data import inputs_from_data, value_at
from solver.files.scenarios.scenario import Scenario
from solver.planning.solve import solve_inputs

_KEYS = (f"key{n}" for n in itertools.count())


def as_sent(data):
    return json.loads(json.dumps(data))


class Desk:
    """A test may change `inputs` in place. That is sent as an edit before the next operation."""

    def __init__(self, is_sample=True, sites=None, browser=None, **ref):
        self.sites, self.browser, self.tab = (
            sites or Sites(Database()),
            browser or new_id(),
            new_id(),
        )
        self.ref, self._lists = ref, {}
        self._show(self.ask("open"))
        if not is_sample:
            with self.sites.database.transaction():
                self.sites.save(self.site, {"isMadeUp": False}, self.browser)

    def colleague(self, sites=None):
        """Another browser, at this site's address."""
        return Desk(sites=sites or self.sites, site=self.ref["site"])

    @property
    def visit(self):
        return Visit(self.sites, self.browser, self.tab, self.ref)

    @property
    def site(self):
        return self.visit.site

    def ask(self, service, question=None):
        return SERVICES[service](self.visit, as_sent(question))

    def _show(self, reply):
        self.ref = {"site": reply["site"], "sample": reply.get("sample", self.ref.get("sample"))}
        self.refresh()

    def refresh(self):
        self._seen, self.area = self.site.inputs, self.site.area
        self.inputs = as_sent(self._seen)
        # A test may hold on to a list, and sees what becomes of it.
        for one in Lists(self.site).all:
            self._lists.setdefault(one["key"], {}).update(one)

    def _perform(self, name, /, **request):
        reply = self.ask("operation", {"do": name, "id": new_id(), "area": self.area} | request)
        self._show(reply.get("opened", reply))
        return reply

    def save(self, undo=True):
        changed = [key for key, part in self.inputs.items() if part != self._seen[key]]
        values = {key: [self._seen[key], self.inputs[key]] for key in changed if key != "goods"}
        rows = "goods" in changed and splice_between(self._seen["goods"], self.inputs["goods"])
        return changed and self._perform("edit", values=values, rows=rows, undo=undo)

    def do(self, operation, /, **request):
        self.save()
        return self._perform(operation, **request)

    def set(self, **changes):
        """Inputs by their paths."""
        values = {path: [value_at(self._seen, path), value] for path, value in changes.items()}
        return self.do("edit", values=values, undo=True)

    def upload(self, content):
        return self.sites.database.add_upload(
            content if type(content) is bytes else content.encode()
        )

    def set_up(self, texts, without="", file_picks=None, **picks):
        self.save()
        new = [
            {"key": next(_KEYS), "name": name, "upload": self.upload(text), "is_new": True}
            | {"picks": dict(file_picks or {})}
            for name, text in texts.items()
        ]
        in_use = [file for file in self.used.get("list", []) if file["name"] != without]
        return as_sent({"list": in_use + new, "picks": picks})

    def question(self, texts, **more):
        set_up = self.set_up(texts, **more)
        return question_of(self.visit, set_up)

    def use(self, texts, **more):
        """Gives what the set-up showed."""
        set_up = self.set_up(texts, **more)
        joined = join(question_of(self.visit, set_up))
        assert joined.step, joined.reading.error
        self.do("use-files", **set_up)
        return joined

    def edit(self, name, **values):
        rows = [row | values if row["id"] == name else row for row in self.inputs["goods"]]
        self.inputs = self.inputs | {"goods": rows}

    def run(self, moves):
        """Gives the plan's work list, which is not kept yet."""
        self.inputs |= {"max_moves": moves, "settings": self.inputs["settings"] | {"effort": 0.02}}
        self.save(undo=False)
        self.do("before-run")
        inputs = inputs_from_data(self.inputs)
        results, today = {"best": solve_inputs(inputs, "best")}, nearest_layout(inputs.problem)
        self.do(
            "answer", name="result", answer=shown_scenario(Scenario(inputs, results, today=today))
        )
        one = Lists(self.site).of_plan("best")
        return self._lists.setdefault(one["key"], {**one})

    def plan(self, moves):
        """Gives the plan's work list, kept as if it had been printed."""
        one = self.run(moves)
        self.do("keep-list", key=one["key"])
        return one

    def tick(self, one, count):
        """The first so many steps."""
        for route in one["routes"][:count]:
            self.do("tick", key=one["key"], step=route["key"], done=True)

    def accept(self, one, ticked_only=False):
        return self.do("accept-ticked" if ticked_only else "accept", key=one["key"])

    def overview(self, choice=""):
        """What the Work list tab shows."""
        self.save()
        question = {"choice": choice, "is_users_choice": bool(choice), "algorithm": "best"}
        return self.ask("work-list", question | {"is_shown": True})

    used = property(lambda self: self.site.files)
    assumed = property(lambda self: self.site.assumed)
    lines = property(lambda self: self.site.parts.get("orderLines"))
    movements = property(lambda self: self.site.parts.get("movements"))
    ticks = property(lambda self: Lists(self.site).ticks)
    lists = property(lambda self: [self._lists[one["key"]] for one in Lists(self.site).all])

    @property
    def table(self):
        fields = "id", "turnover", "mass", "category", "location"
        return sorted(tuple(row[name] for name in fields) for row in self.inputs["goods"])

    @property
    def places(self):
        return sorted((row["id"], row["location"]) for row in self.inputs["goods"])
