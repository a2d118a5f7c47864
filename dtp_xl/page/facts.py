"""What the page can show before Python has started. The build writes it into the page."""

import base64
from typing import Any

from dtp_xl import __version__
from dtp_xl.examples import EXAMPLES
from dtp_xl.files.write.render import render
from dtp_xl.limits import MAX_UNPACKED_BYTES
from dtp_xl.page.building.builder import LOOKUP_LINE
from dtp_xl.page.dropped import ENCODINGS
from dtp_xl.reading.selection import LINES
from dtp_xl.recipe.catalogue import ROLES
from dtp_xl.recipe.recipe import LOOKUP
from dtp_xl.report.sheets.template import example_page


def facts() -> dict[str, Any]:
    examples = []
    for name, make in EXAMPLES.items():
        example = make()
        data = base64.b64encode(render([example_page(example, "Problem")])).decode()
        examples.append({"name": f"{name}.xlsx", "title": example.title, "data": data})
    return {
        "version": __version__,
        "examples": examples,
        "roles": [*LINES.items()],
        "recipeRoles": [
            *((name, role.line) for name, role in ROLES.items()),
            (LOOKUP, LOOKUP_LINE),
        ],
        "encodings": [*ENCODINGS.items()],
        "mostBytes": MAX_UNPACKED_BYTES,
    }
