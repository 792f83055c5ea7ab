"""Shows a question or a fault with its sample values, and with a button for each answer."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from dash import html

from components.panels.upload.controls import SITE, option
from components.panels.upload.held_files import NONE
from components.panels.upload.site_files import Joined
from components.state.types import PickValues
from components.widgets import group
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView, Reading
from solver.files.sources import ANY, ANY_HEADER, FIELD_LABELS, FILE_CHOICES, ROLES
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack

_OPTIONS = specs(ReadOptions)
_SAMPLES_SHOWN = 4
# Before a question's code, this names the pick with which the user accepts the answer in force.
_SETTLED = "settled-"


class Answer(NamedTuple):
    """`picks` are for the file with this `key`, or for the whole site."""

    caption: str
    key: str
    picks: PickValues
    is_in_force: bool = False
    also: tuple[str, PickValues] | None = None


def close_settled(reading: Reading, picks: PickValues) -> None:
    """A question whose answer in force has been accepted becomes a routine note."""
    for questions in (reading.site_questions, *(view.questions for view in reading.views)):
        questions[:] = [one for one in questions if _SETTLED + one.code not in picks]


class Questions:
    def __init__(self, joined: Joined) -> None:
        self.options = joined.options
        self.views = dict(zip((f["key"] for f in joined.files), joined.reading.views, strict=True))

    def card(self, question: Notice, key: str = SITE) -> html.Div:
        """`key` is that of the file that the question is about."""
        answers = self._answers(question, key)
        if answers and not any(answer.is_in_force for answer in answers):
            answers = [*self._as_it_is(question), *answers]
        settled = {_SETTLED + question.code: "on"}
        answers = [
            one._replace(picks=one.picks | settled) if one.is_in_force and one.key == SITE else one
            for one in answers
        ]
        samples = [*question.parameters.get("samples", ())][:_SAMPLES_SHOWN]
        shown: list[Any] = ["For example: ", *(html.Code(str(value)) for value in samples)]
        named: Any = {"data-code": question.code}
        return html.Div(
            [
                html.P(question.message),
                html.P(shown, className="samples") if samples else None,
                _buttons(answers),
            ],
            className="question",
            **named,
        )

    def faults(self, faults: Sequence[Notice], key: str = SITE) -> html.Div | None:
        if not faults:
            return None
        answers = {a.caption: a for fault in faults for a in self._answers(fault, key)}
        lines = [html.P(line) for line in InputError(faults).messages()]
        buttons = _buttons([one for one in answers.values() if not one.is_in_force])
        return html.Div([*lines, buttons], className="question error")

    def _answers(self, notice: Notice, key: str) -> list[Answer]:
        captions = notice.parameters.get("answers") or ()
        answers = []
        for n, remedy in enumerate(notice.remedies):
            if answer := self._answer(remedy, self._file_of(remedy, key)):
                given = {"caption": captions[n], "is_in_force": n == 0} if captions else {}
                more = remedy.also
                also = self._answer(more, self._file_of(more, key)) if more else None
                answers.append(
                    answer._replace(**given, also=(also.key, also.picks) if also else None)
                )
        return answers

    def _file_of(self, remedy: Remedy, key: str) -> str:
        """A question about one file may be answered by a choice about another."""
        if not remedy.role or (key in self.views and self.views[key].role == remedy.role):
            return key
        return next((other for other, view in self.views.items() if view.role == remedy.role), key)

    def _answer(self, remedy: Remedy, key: str) -> Answer | None:
        """None if the remedy has no value. The table of columns or a menu then takes the answer."""
        setting, value = remedy.setting, remedy.value
        if setting in _OPTIONS:
            return self._option_answer(setting, value)
        if setting in specs(Rack) and value.isdigit():
            return Answer(value, SITE, {f"rack-{setting}": int(value)})
        if key not in self.views:
            return None
        if setting == "column" and value != ANY_HEADER:
            return _column_answer(remedy, key, self.views[key])
        header, _, cell = value.partition("=")
        if setting == "where" and cell:
            caption = "Every row" if cell == ANY else f"Only “{cell}”"
            return Answer(caption, key, {f"where/{header}": [cell]})
        if (
            setting == "where"
            and value.endswith("=")
            and "" in self.views[key].values.get(header, ())
        ):
            return Answer("Only the blanks", key, {f"where/{header}": [""]})
        if setting == "mark":
            cell, _, mark = cell.rpartition(":")
            return Answer(mark, key, {f"mark/{header}": {cell: mark}})
        if setting == "unused":
            return Answer(value, key, {f"unused/{value}": True})
        if setting in ROLES and not value:
            return Answer(f"Read it as: {ROLES[setting].lower()}", key, {"role": setting})
        if setting in FILE_CHOICES and value:
            is_in_force = self.views[key].found.get(setting) == value
            caption = FILE_CHOICES[setting][1].get(value, value)
            return Answer(caption, key, {setting: value}, is_in_force)
        return None

    def _option_answer(self, setting: str, value: str) -> Answer | None:
        spec = _OPTIONS[setting]
        if spec.kind == "switch":
            return Answer(spec.label, SITE, {setting: "on"})
        if value in ("", "PATTERN"):
            return None
        is_in_force = getattr(self.options, setting) == value
        return Answer(spec.choices.get(value, value), SITE, {setting: value}, is_in_force)

    def _as_it_is(self, question: Notice) -> Iterator[Answer]:
        """The answer in force, where the question names only the alternatives."""
        setting = question.remedies[0].setting
        if setting in FILE_CHOICES:
            return
        choices = _OPTIONS[setting].choices if setting in _OPTIONS else {}
        caption = choices[getattr(self.options, setting)] if choices else "Leave it as it is"
        yield Answer(caption, SITE, {}, is_in_force=True)


def _column_answer(remedy: Remedy, key: str, view: FileView) -> Answer:
    label, header = FIELD_LABELS[remedy.field], remedy.value
    caption = f"{label}: “{header}”" if header else f"{label}: no column"
    is_in_force = view.columns.get(remedy.field, "") == header
    return Answer(caption, key, {f"columns/{remedy.field}": header or NONE}, is_in_force)


def _buttons(answers: Sequence[Answer]) -> html.Div | None:
    return group("Answers", [option(*answer) for answer in answers], "answers") if answers else None
