"""One table as the user sees it: a row of the Inputs sheet."""

from dataclasses import dataclass, field

from dtp_xl.sheets.areas import Area

YES = "yes"  # takes a row that is a choice, and no table


@dataclass(frozen=True)
class InputRow:
    """`key` finds the table again after it has moved. `chosen` is the user's role for it."""

    caption: str
    area: Area | None
    key: str
    dimensions: str = ""
    size: str = ""
    total: float | None = None
    role: str = ""
    reason: str = ""
    chosen: str = ""
    factor: str = ""  # what the user has it multiplied by
    asked: bool = False  # the open question is about it
    is_choice: bool = False  # it stands for some flags
    is_left_out: bool = False
    is_used: bool = False
    is_guessed: bool = False  # its role is, and is not the user's
    options: str = ""
    shown: str = ""  # the options as they were before the user changed them
    typed: str = ""  # what the user has typed under Cells
    where: str = field(default="A row of the Inputs sheet", compare=False)  # as a message names it

    @property
    def is_confirmed(self) -> bool:
        return self.is_guessed and self.chosen == self.role

    @property
    def is_changed(self) -> bool:
        return bool(self.chosen or self.factor or self.typed or self.has_own_options)

    @property
    def has_own_options(self) -> bool:
        return "".join(self.options.split()) != "".join(self.shown.split())
