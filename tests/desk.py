"""A site on the page without a browser: `Desk` calls the services as the page's scripts do."""

import base64
import itertools
import json

from components.panels.upload.site_files import join
from components.panels.work_list.routes import routes_of
from components.panels.work_list.tab import accept
from components.samples.catalogue import sample_step
from components.text.work_list import Work
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.planning.solve import solve_inputs


def as_sent(data):
    return json.loads(json.dumps(data))


def _as_bytes(text):
    return text if isinstance(text, bytes) else text.encode()


class Desk:
    def __init__(self, is_sample=True):
        self.inputs = as_sent(sample_step("books")["changes"])
        self.used, self.lines, self.movements, self.is_sample = None, None, None, is_sample
        self.assumed, self.lists, self.ticks = [], [], {}
        self.keys = (f"key{n}" for n in itertools.count())

    def question(self, texts, without="", file_picks=None, **picks):
        new = [
            {
                "key": next(self.keys),
                "name": name,
                "contents": "," + base64.b64encode(_as_bytes(text)).decode(),
                "picks": dict(file_picks or {}),
                "is_new": True,
            }
            for name, text in texts.items()
        ]
        in_use = (self.used or {}).get("list", [])
        roles = {file["role"] for file in in_use}
        return as_sent(
            {
                "list": [file for file in in_use if file["name"] != without] + new,
                "picks": picks,
                "opened": [],
                "inputs": self.inputs,
                "used": self.used,
                "order_lines": None if roles & {"orders", "movements"} else self.lines,
                "movements": None if "movements" in roles else self.movements,
                "is_sample": self.is_sample,
                "assumed": self.assumed,
                "lists": self.lists,
                "ticks": self.ticks,
            }
        )

    def use(self, texts, **more):
        question = self.question(texts, **more)
        joined = join(question)
        assert joined.step, joined.reading.error
        step = as_sent(joined.step)
        contents = {file["key"]: file["contents"] for file in question["list"]}
        for file in step["files"]["list"]:
            file["contents"] = contents[file["key"]]
        self.inputs, self.used = self.inputs | step["changes"], step["files"]
        self.lines, self.movements = step["orderLines"], step["movements"]
        self.is_sample, self.assumed = step.get("isMadeUp", self.is_sample), step["assumed"]
        self.lists = [] if "newSite" in step else self.lists
        for one in self.lists:
            if progress := step["lists"].get(one["key"]):
                one |= {"applied": progress["done"], "closed": progress["closed"]}
                self.ticks[one["key"]] = progress["done"]
        return joined

    def edit(self, name, **values):
        rows = [row | values if row["id"] == name else row for row in self.inputs["goods"]]
        self.inputs = self.inputs | {"goods": rows}

    def plan(self, moves):
        """Returns the plan's work list, kept as if it had been printed."""
        settings = self.inputs["settings"] | {"effort": 0.02}
        inputs = inputs_from_data(self.inputs | {"max_moves": moves, "settings": settings})
        work = Work(solve_inputs(inputs, "best"))
        routes = as_sent(routes_of(work))
        one = {"key": next(self.keys), "number": work.number, "area": self.used["area"]}
        one |= {"steps": len(routes), "routes": routes, "applied": [], "closed": False}
        self.lists = [old | {"closed": True} for old in self.lists] + [one]
        return one

    def tick(self, one, count):
        self.ticks[one["key"]] = [route["key"] for route in one["routes"][:count]]

    def accept(self, one, ticked_only=False):
        wanted = self.ticks[one["key"]] if ticked_only else [r["key"] for r in one["routes"]]
        self.inputs = self.inputs | as_sent(accept(self.inputs | one | {"wanted": wanted}))
        one["applied"] = wanted

    @property
    def table(self):
        fields = "id", "turnover", "mass", "category", "location"
        return sorted(tuple(row[name] for name in fields) for row in self.inputs["goods"])

    @property
    def places(self):
        return sorted((row["id"], row["location"]) for row in self.inputs["goods"])
