"""The worksheet formulas as Insert Function describes them."""

DESCRIPTIONS = {
    "DTP_SOLVE": "The cheapest plan of a transportation problem: its shipments and their total.",
    "DTP_COST": "The total cost of the cheapest plan of a transportation problem.",
    "DTP_DUALS": "Each item's margin, use, slack and dual in the cheapest plan.",
    "DTP_PARADOX": "Whether shipping more can cost less, and whose amounts to raise.",
    "DTP_STEPS": "The steps of the walk from the cheapest plan to cheaper, larger ones.",
}
PROBLEM_HELP = "One range with the whole problem; or just the costs, if the margins follow."
MORE_HELP = (
    "One range per margin, rows first. Then TRUE or 'integer' for whole units, and 'maximize' for "
    "profits. A role such as 'most' or 'charge' is followed by its range. A what-if is a text "
    "such as 'close Leeds'."
)
CATEGORY = "DTP"
