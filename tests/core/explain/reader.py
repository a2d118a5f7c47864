"""Reads an explanation as a sceptic would: from its printed figures alone."""

import re

from pytest import approx

FIGURE = r"-?\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?"
_AMOUNT = re.compile(
    rf"(?:stops sending (?P<less>{FIGURE})|(?:makes|sends|keeps|needs|has) "
    rf"(?:(?P<fewer>{FIGURE}) fewer|(?P<more>{FIGURE}) more)|(?P<same>sends them|passes them))"
    rf"|\bat (?P<cost>{FIGURE})(?= each|[,.](?: |$))"
)


def value(text):
    return float(text.replace(",", ""))


def saved(text):
    """Amount times unit cost, over all its sentences; and the saving that it states."""
    total, amount = 0.0, None
    for match in _AMOUNT.finditer(text):
        if match["cost"]:
            total -= amount * value(match["cost"])
        elif match["same"]:
            amount = abs(amount)
        else:
            amount = (
                value(match["more"]) if match["more"] else -value(match["less"] or match["fewer"])
            )
    if rest := re.search(rf"which (save|cost)s? ({FIGURE})", text):
        total += value(rest[2]) * (1 if rest[1] == "save" else -1)
    return total, value(re.search(rf"(?:[Tt]hat saves|together save) ({FIGURE})", text)[1])


def check_figures(reasons, whole):
    cent, stated = min(0.0101, 0.0101 * whole), []
    for reason in reasons:
        total, saving = saved(reason.text)
        stated.append(saving)
        assert saving == approx(reason.saving, abs=cent)
        assert "smaller chains" in reason.text or total == approx(saving, abs=1.5 * cent), reason
        if each := re.search(rf"gets? ({FIGURE}) .*each saves ({FIGURE}) \((.*?)\)", reason.text):
            terms = each[3].replace("− ", "-").replace("+ ", "").split()
            assert sum(map(value, terms)) == approx(value(each[2]))
            assert value(each[1]) * value(each[2]) == approx(saving, abs=1.5 * cent)
    assert sum(reason.saving for reason in reasons) == approx(whole, rel=1e-9, abs=1e-9)
    assert sum(stated) == approx(whole, abs=cent / 2 + 1e-12 * whole)
