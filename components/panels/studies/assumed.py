"""The tag that follows a finding for as long as the user has not confirmed the site's facts."""

from dash import Output, callback, html

from components.state.stores import while_shown
from components.state.types import Sources
from components.text.plans import joined
from components.widgets import assumed_tag
from solver.files.scenarios.assumptions import ASSUMPTIONS


def tagged(finding_id: str, text: str = "") -> list[html.Span]:
    return [html.Span(text, id=finding_id), html.Span(id=f"{finding_id}-tag", className="tag-slot")]


def declare_tags(tab: str, *finding_ids: str) -> None:
    @callback(
        [Output(f"{name}-tag", "children") for name in finding_ids],
        while_shown(tab, "sources"),
        prevent_initial_call=True,
    )
    def show(sources: Sources | None) -> list[html.Span | None]:
        keys = sources["assumed"] if sources else []
        facts = [fact.label for key, fact in ASSUMPTIONS.items() if key in keys]
        tag = assumed_tag(f"You have not yet confirmed {joined(facts)}.") if facts else None
        return [tag] * len(finding_ids)
