"""Messages in the page's own terms: its controls, and neither flags nor a recipe's keys."""

import re
from typing import Any

from dtp_xl import cures

_OF_RECIPES = {
    r"add none = \[.*?\] to the entry": 'tick it under "These count as blanks"',
    r'as with repeats = "\w+"': 'under "Rows with the same labels"',
    r'add fill_down = "(.*?)" if a blank': r'tick "\1" under More options, if a blank',
    r'by = \{ (\w+) = "its header" \}': r"a column that names the \1s",
    r", as with \[same\]": " under the steps",
    r", \[same\]:": ":",
    r"Set network = true": 'Tick "Goods can pass through places"',
    r'\b(each|missing|at|sense|per|on) = ("[^"]*"|\d+)(?=\.| needs| is)': r"\2 for the option (\1)",
}


def in_the_pages_words(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: in_the_pages_words(own) for key, own in content.items()}
    if isinstance(content, list | tuple):
        return [*map(in_the_pages_words, content)]
    if not isinstance(content, str):
        return content
    text = cures.reworded(content, "page")
    for pattern, wording in _OF_RECIPES.items() if " = " in text or "[same]" in text else ():
        text = re.sub(pattern, wording, text)
    return text
