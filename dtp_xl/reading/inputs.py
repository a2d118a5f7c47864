"""One table as the user sees it: a row of the Inputs sheet."""

from dataclasses import dataclass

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
