"""Numbers and lists as they appear in sentences."""

import math
from collections.abc import Sequence


class Aside(str):
    """A note that is good to know, and gives no reason to doubt the answer."""

    __slots__ = ()


class Reminder(str):
    """A note that says back what the user has chosen, and so is no assumption."""

    __slots__ = ()


class LostChoice(str):
    """A note on a choice of the user's that no longer holds."""

    __slots__ = ()


def number(value: float, more_digits: int = 0) -> str:
    """A number for a sentence: 150, 1,448.75, 0.333333, 1.5e-07."""
    if math.isinf(value):
        return "unlimited"
    size = abs(value)
    if size == 0:
        return "0"
    if size < 1e-6 or size >= 1e15:
        return f"{value:.{min(6 + more_digits, 15)}g}"
    decimals = max(4, 5 - math.floor(math.log10(size))) + more_digits
    decimals = min(decimals, max(1, 14 - math.floor(math.log10(size))))
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def money(value: float) -> str:
    """A total, with two decimals or none. One below 1 keeps its digits, as it may be in millions.

    >>> money(1234.5), money(99.999), money(20), money(0.004)
    ('1,234.50', '100', '20', '0.004')
    """
    if abs(value) >= 1e15 or (abs(value) < 1 and round(value, 2) != value):
        return number(value)
    return f"{value + 0.0:,.2f}".removesuffix(".00")


def distinct_money(first: float, second: float) -> tuple[str, str]:
    """Two totals that differ, with more digits only if the cents do not show that."""
    shown = money(first), money(second)
    return shown if shown[0] != shown[1] else distinct(first, second)


def distinct(first: float, second: float) -> tuple[str, str]:
    """Two numbers that differ, with as many digits as it takes to show that.

    >>> distinct(15, 14.9999999)
    ('15', '14.9999999')
    """
    shown = number(first), number(second)
    for digits in range(7, 18):
        if shown[0] == shown[1]:
            shown = f"{first:,.{digits}g}", f"{second:,.{digits}g}"
            shown = shown if "e+" not in shown[0] or digits > 15 else (shown[0], shown[0])
    return shown


def percent(share: float) -> str:
    """A share such as 0.14 as "14%", with two digits for the small ones."""
    return f"{share:.0%}" if abs(share) >= 0.0995 else f"{number(float(f'{100 * share:.2g}'))}%"


def count(amount: float, noun: str) -> str:
    """ "1 route", "2 routes"."""
    return f"{number(amount)} {noun}{'' if amount == 1 else 's'}"


def listing(
    parts: Sequence[str], most: int = 8, total: int | None = None, link: str = "and"
) -> str:
    """ "a, b and c", or "a, b and 5 more". `total` counts parts that were never made."""
    shown = list(parts[:most])
    rest = (len(parts) if total is None else total) - len(shown)
    if rest > 0:
        shown.append(f"{rest:,} more")
    return f" {link} ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)


def either(parts: Sequence[str], most: int = 8) -> str:
    """ "a, b or c"."""
    return listing(parts, most, link="or")
