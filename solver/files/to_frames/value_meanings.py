"""Options in which the user says what a site's own words mean, such as `--statuses Q1=free`."""

import re
from collections.abc import Mapping
from typing import Any

from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy

# More questions than this would bury the others. The next ones appear as these are answered.
MOST_QUESTIONS = 4


class ValueMeanings:
    """`captions` has the possible meanings, the default first. `*` is any unknown value."""

    def __init__(self, setting: str, text: str, captions: Mapping[str, str]) -> None:
        self.setting, self.text, self.captions = setting, text.strip(), captions
        entry = re.compile(rf"\s*(.*?)\s*=\s*({'|'.join(captions)})\s*(?:,|$)", re.IGNORECASE)
        if entry.sub("", self.text):
            fault = Notice(
                "bad_meanings",
                "{text:quote} is not understood. Write VALUE={meanings}, with commas between "
                "several values.",
                remedy=Remedy(setting),
                field=setting,
                text=text,
                meanings=" or VALUE=".join(captions),
            )
            raise InputError(fault)
        self._given = {value.casefold(): one.lower() for value, one in entry.findall(self.text)}

    def of(self, value: str, known: str | None) -> str | None:
        """The user's meaning for a value comes before the `known` one."""
        return self._given.get(value.casefold()) or known or self._given.get("*")

    def question(self, code: str, template: str, value: str, **parameters: Any) -> Notice:
        """Each answer keeps what the user has already said about other values."""
        before = f"{self.text}," if self.text else ""
        return Notice(
            code,
            template,
            remedy=[Remedy(self.setting, f"{before}{value}={one}") for one in self.captions],
            field=self.setting,
            value=value,
            answers=[*self.captions.values()],
            **parameters,
        )
