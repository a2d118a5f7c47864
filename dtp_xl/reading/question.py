"""What dtp-xl asks, and what it says that it has left out."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

from dtp_xl.errors import InputError
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import Fault, quoted
from dtp_xl.wording import count

MOST_PRINTED, MOST_OFFERS = 12, 3
MOST_VALUES = 8  # of a column, that are each offered


@dataclass(frozen=True)
class Choice:
    text: str
    said: Sequence[Statement]
    is_likely: bool = False  # the caption suggests it
    is_offer: bool = False  # one of many roles that fit, so that only the likeliest are shown
    is_in_range: bool = False  # its figures are of the size that the role's would be

    @classmethod
    def of_roles(cls, text: str, areas: Iterable[Area], role: str, is_likely: bool = False) -> Self:
        return cls(text, [Statement.use(area, role) for area in dict.fromkeys(areas)], is_likely)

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


def shown_and_others(choices: Sequence[Choice]) -> tuple[list[Choice], list[Choice]]:
    """The likeliest few, and then the plain dismissal; and those behind "something else"."""
    dismissal = [choice for choice in choices if choice.is_ignoring][:1]
    own = sum(not choice.is_offer for choice in choices) - len(dismissal)
    others = [choice for choice in choices if choice.is_offer][max(MOST_OFFERS - own, 1) :]
    shown = [choice for choice in choices if choice not in (*others, *dismissal)]
    return [*shown, *dismissal], others


def choices_as_json(choices: Sequence[Choice]) -> dict[str, object]:
    shown, others = ([choice.as_json() for choice in own] for own in shown_and_others(choices))
    return {"choices": shown, "other_choices": others}


@dataclass(frozen=True)
class CurableFault(Fault):
    """It may be no slip, and then `choice` says what is meant."""

    choice: Choice | None = field(default=None, compare=False)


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
    is_harmless: bool = False  # it has the look of names or phone numbers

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
        own = {"caption": self.caption, "range": str(self.area), "why": self.why}
        return own | choices_as_json(self.choices)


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
        cell = cell or home
        super().__init__(_with_flags(subject, choices), (cell.sheet, cell.a1) if cell else None)
        self.subject, self.choices, self.inputs = subject, choices, inputs
        self.home, self.area = home, cell
        self.left_out: Sequence[Finding] = ()
        self.is_of_a_role = False  # and not of a finding, or of which problem is meant
        self.partial_recipe: Callable[[], str] | None = None  # writes down what is known

    def details(self) -> dict[str, object]:
        left_out = [finding.as_json() for finding in self.left_out]
        return choices_as_json(self.choices) | {"left_out": left_out}

    @property
    def instruction(self) -> str:
        """For the Inputs sheet."""
        if not self.choices:
            return "Under Change to, give their roles to the costs, the supply and the demand"
        own = 'Pick "yes" under Change to beside one of the choices'
        return f"{own}, or for something else pick a role beside its table"


class RefusalError(QuestionError):
    """No problem was found. The choices are what could make one, and there may be none.

    `promise` is greater, the nearer the tables came to being a problem.
    """

    promise: tuple[int, ...] = ()

    def joined(self, other: "RefusalError") -> "RefusalError":
        """The one that came nearer, with the other's choices too."""
        first = other if other.promise > self.promise else self
        own = [*other.choices, *self.choices]
        if other.promise < self.promise:
            own = [*self.choices, *other.choices]
        if any(choice.is_offer for choice in own):  # there are amounts, then
            own = [choice for choice in own if choice.said[0].flag != Flag.ASSIGNMENT]
        return first.with_choices(own)

    def with_choices(self, choices: Sequence[Choice]) -> "RefusalError":
        distinct: dict[object, Choice] = {}
        for choice in choices:
            distinct.setdefault(frozenset(choice.said), choice)
        new = RefusalError(self.subject, [*distinct.values()], self.inputs, self.home, self.area)
        new.partial_recipe = self.partial_recipe
        return new


def _with_flags(subject: str, choices: Sequence[Choice]) -> str:
    """For the command line. A colon parts each description from its flags."""
    shown, _ = shown_and_others(choices)
    if not shown:
        return f"{subject} To say what the cells mean, {_STATING}."
    lines = [
        f"  {n}. {choice.text.replace(': ', ' ')}: {choice.flags}"
        for n, choice in enumerate(shown, 1)
        if n < MOST_PRINTED or n == len(shown)
    ]
    advice = "Choose one, and add its flags:" if len(lines) > 1 else "To go on, add the flags:"
    rest = len(choices) - len(lines)
    more = f"--json lists {count(rest, 'more choice')}; or " if rest else ""
    return "\n".join([f"{subject} {advice}", *lines, f"  Something else: {more}{_STATING}."])


_STATING = (
    "give cells their role with --use RANGE=ROLE, or add --save-recipe FILE.toml and finish that"
)


def only_choices(header: str, labels: Sequence[str]) -> list[Choice]:
    if not header or "=" in header:
        return []
    choices = [
        Choice(
            f"Only where {header} is {quoted(label)}", [Statement(Flag.ONLY, f"{header}={label}")]
        )
        for label in labels[:MOST_VALUES]
    ]
    return [*choices, Choice(f"Solve for each {header} in turn", [Statement(Flag.EACH, header)])]
