"""*Use this rule*: the rule's tables join the site's files, so later deliveries get classes too."""

from typing import Any

from components.panels.studies.putaway_data import studied_task
from components.panels.upload.site_files import join
from components.sites.database import upload_id
from components.sites.site import new_id, patch_of, plain
from components.sites.store import Change, Visit, operation
from components.sites.uploads import question_of
from components.sites.work_lists import Lists
from components.state.current_result import fingerprints
from solver.files.exports.putaway_rule import rule_files
from solver.files.scenarios.inputs_data import inputs_from_data, rack_from_data
from solver.model.errors import InputError
from solver.model.notices import Notice

_ADOPTED = "Each SKU and each bin now has its class. All limits and rules stay as they were."


@operation("use-rule")
def use_rule(visit: Visit, _: object) -> Change:
    site = visit.site
    study = site.parts.get("studies.putaway")
    if not study or study["fingerprint"] != Lists(site).checked.get("fingerprints", {}).get(
        "putaway"
    ):
        message = "The inputs have changed since this rule was learnt. Press Run first."
        raise InputError(Notice("stale_study", message))
    tables = rule_files(study, rack_from_data(study["rack"]), "put-away-rule.csv")
    files: list[Any] = [
        {"key": new_id(), "name": name, "upload": upload_id(content), "contents": content}
        | {"picks": {"role": "rule"}, "is_new": True}
        for name, content in tables.items()
    ]
    question = question_of(visit, {"list": site.files.get("list", []), "picks": {"table": "join"}})
    joined = join({**question, "list": [*question["list"], *files]})
    if not joined.step:
        raise joined.reading.error or RuntimeError("The rule was not read.")
    inputs = inputs_from_data(joined.inputs)
    # The study ignores a site's classes, so it stays current.
    study = study | {
        "fingerprint": fingerprints(inputs)["putaway"],
        "task": studied_task(inputs.problem, uses_rule=True),
    }
    replaced = [n.message for n in joined.reading.notices if n.code.endswith("_class_replaced")]
    return Change(
        plain(patch_of(site, {**joined.step, "studies": {"putaway": study}})),
        [_ADOPTED, *replaced],
        uploads=[*tables.values()],
        undo=True,
        # The plan that follows uses the classes, so Undo brings the present one back.
        restores=["result", "inputs.goods"],
    )
