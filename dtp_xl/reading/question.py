"""What dtp-xl asks, and what it says that it has left out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from dtp_xl.errors import InputError
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.selection import Flag, Role, Said
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted

MOST_PRINTED = 12
MOST_VALUES = 8  # of a column, that are each offered


@dataclass(frozen=True)
class Choice:
    text: str
    said: Sequence[Said]
    is_likely: bool = False  # the caption suggests it

    @classmethod
    def of_roles(cls, text: str, areas: Iterable[Area], role: str, is_likely: bool = False) -> Self:
        return cls(text, [Said.use(area, role) for area in dict.fromkeys(areas)], is_likely)

    @classmethod
    def ignoring(cls, *areas: Area) -> Self:
        return cls.of_roles("No part of the problem", areas, Role.IGNORE)

    @classmethod
    def checking(cls, area: Area, text: str = "It is right as it is read") -> Self:
        return cls.of_roles(text, [area], Role.CHECKED)

    @property
    def flags(self) -> str:
        return " ".join(map(str, self.said))

    @property
    def is_ignoring(self) -> bool:
        return all((one.flag, one.value) == (Flag.USE, Role.IGNORE) for one in self.said)

    def as_json(self) -> dict[str, str]:
        return {"text": self.text, "flags": self.flags}


@dataclass(frozen=True)
class Finding:
    """Something in the workbook that the answer may have got wrong, or takes no account of.

    `why` is a sentence or two. If the answer is probably wrong, the finding `is_question`.
    """

    caption: str
    area: Area
    why: str
    choices: Sequence[Choice] = ()
    is_question: bool = False
    is_unused: bool = False  # no role has these cells, so any that fits can be offered

    @property
    def is_of_units(self) -> bool:
        """Then it takes a factor to settle it, if only 1."""
        return any(said.flag == Flag.TIMES for choice in self.choices for said in choice.said)

    @property
    def name(self) -> str:
        return f"{quoted(self.caption)} in {self.area}" if self.caption else str(self.area)

    def __str__(self) -> str:
        return f"{self.name}: {self.why}"

    def as_json(self) -> dict[str, object]:
        choices = [choice.as_json() for choice in self.choices]
        return {
            "caption": self.caption,
            "range": str(self.area),
            "why": self.why,
            "choices": choices,
        }


class DoubtError(Exception):
    """The reading cannot go on until the user has made one of these choices."""

    def __init__(self, subject: str, choices: Sequence[Choice], area: Area | None = None) -> None:
        super().__init__(subject)
        self.choices, self.area = choices, area


class QuestionError(InputError):
    """What can be answered by flags, or on the Inputs sheet.

    `inputs` are the sheet's rows, and `home` is where the costs are, if only one problem is in
    doubt. `subject` has no flags in it.
    """

    def __init__(
        self,
        subject: str,
        choices: Sequence[Choice],
        inputs: Sequence[InputRow] = (),
        home: Area | None = None,
        cell: Area | None = None,
    ) -> None:
        # A colon parts each description from its flags.
        lines = [
            f"  {n}. {choice.text.replace(': ', ' ')}: {choice.flags}"
            for n, choice in enumerate(choices, 1)
            if n < MOST_PRINTED or n == len(choices)
        ]
        if len(choices) > len(lines):
            lines.append(f"  and {len(choices) - len(lines)} more, which --json lists")
        advice = "Choose one, and add its flags:" if len(lines) > 1 else "To go on, add the flags:"
        cell = cell or home
        super().__init__(
            "\n".join([f"{subject} {advice}", *lines]), (cell.sheet, cell.a1) if cell else None
        )
        self.subject, self.choices, self.inputs = subject, choices, inputs
        self.home, self.area = home, cell
        self.left_out: Sequence[Finding] = ()
        self.is_of_a_role = False  # and not of a finding, or of which problem is meant

    def details(self) -> dict[str, object]:
        return {
            "choices": [choice.as_json() for choice in self.choices],
            "left_out": [finding.as_json() for finding in self.left_out],
        }

    @property
    def instruction(self) -> str:
        return 'Pick "yes" under Change to beside one of the choices'


class RefusalError(QuestionError):
    """No problem was found. The choices are what could make one."""


def only_choices(header: str, labels: Sequence[str]) -> list[Choice]:
    if not header or "=" in header:
        return []
    choices = [
        Choice(f"Only where {header} is {quoted(label)}", [Said(Flag.ONLY, f"{header}={label}")])
        for label in labels[:MOST_VALUES]
    ]
    return [*choices, Choice(f"Solve for each {header} in turn", [Said(Flag.EACH, header)])]
