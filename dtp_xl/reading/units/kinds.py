"""What kind of unit a role's figures have."""

from enum import Enum, auto


class Quantity(Enum):
    AMOUNT = auto()  # of what is shipped
    UNIT_COST = auto()  # money for each unit
    CHARGE = auto()  # money, once
