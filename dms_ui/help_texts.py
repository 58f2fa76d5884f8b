"""The help behind the question marks, and the list of assumptions."""

from dms_core.outputs.charts import lane_maps
from dms_ui.markdown import plain

FIGURES = {
    "Emission a year": "Tonnes CO2e from inbound freight, as expected on average.",
    "Nine years in ten": (
        "Where a single year's emission should fall if the plan is kept without steering. With a sales"
        " history this rests on how real years strayed. Without one it holds for steady demand only."
    ),
    "Cost a year": "Freight, holding stock and backorders. The price of the goods is not in it.",
    "Sent by the fast mode": "The share of units that goes fast, for the average product.",
    "Cost of the last tonne": (
        "The implied carbon price. If you can cut a tonne elsewhere for less, do that first."
    ),
}

CHARTS = {
    "frontier": (
        "Each point is the cheapest plan for one emission. The first tonnes cost little and the last a lot."
    ),
    "fast-share": (
        "Every product counts alike, whatever its volume. Where the fast mode is the cleaner one, the share"
        " rises."
    ),
    "lorenz": (
        "The further a curve bows above the diagonal, the fewer products matter. One ranks products by their "
        "own cut. The other ranks them by the CO2e between the two modes for each unit of money between "
        "them, which you know without any plan."
    ),
    "freight": (
        "Freight alone. Shipping slowly saves freight but needs more stock, which the frontier counts too."
    ),
    "abatement": (
        "Each bar is a product: its width is the tonnes it cuts, its height the average cost of a tonne. "
        "Every product cuts until its next tonne would cost the carbon price."
    ),
    "trade-off": (
        "Every rule that was simulated for this product. The target moves the choice along the curve."
    ),
    "simulated-year": "One possible year of demand under this rule. It is an illustration, not a forecast.",
    "forecast": (
        "Past periods are shown as they would have been forecast just before each. The levels cover a whole"
        " lead time, so they lie above one period's sales and rise ahead of a peak."
    ),
    "backtest": (
        "Each rule was planned without these sales. A target in percent counts from each rule's own cheapest"
        " plan, so their caps differ. Steering plans every period anew on what is left of the cap."
    ),
    "year-path": (
        "The path follows the seasons of the coming year's forecast, also for the part of the year that has"
        " passed."
    ),
    **dict.fromkeys(
        ("map-baseline", "map-planned"),
        "A line's width grows with the square root of its tonnes of goods, on one scale in both maps. The"
        f" {lane_maps.MOST_LINES} heaviest lines are drawn.",
    ),
    "convergence": "The two lines meet when no unused rule could lower the cost.",
}


def listed(assumptions: list[tuple[str, str]]) -> str:
    return "\n".join(f"- **{name}:** {plain(text)}" for name, text in assumptions)


DECIMAL_SIGNS = {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
