"""The help behind the question marks, and the list of assumptions."""

from dms_core.outputs.charts import lane_maps
from dms_ui.markdown import plain

FIRST_STEPS = (
    "**Start here.** This list is made up. Move the target in the sidebar to see what a cut costs, then"
    " drop in your own exports."
)

_MEAN = "The paper's figure is the mean over products, in which each counts alike, whatever its weight."
FIGURES = {
    "Emission a year": (
        "Tonnes CO2e from inbound freight, as expected on average, and where a single year should fall if the"
        " plan is kept without steering. With a sales history that range rests on how real years strayed."
        " Without one it holds for steady demand only."
    ),
    "Cost a year": "Freight, holding stock and backorders. The price of the goods is not in it.",
    "Cost of the last tonne": (
        "The implied carbon price. If you can cut a tonne elsewhere for less, do that first. The average is"
        " over all tonnes that are cut, and is the one to budget with."
    ),
    "Fast share by weight": f"The share of all goods' weight that goes by the fast mode. {_MEAN}",
    "Air share by weight": "The share of all goods' weight that flies.",
    "Fast share, mean": f"{_MEAN} For the share by weight, give every product a weight.",
    "Stock value": (
        "The average stock on hand, at each product's unit value. Today's mix is taken with the best stock"
        " levels for it, which may not be the ones you hold."
    ),
    "Fill rate": "The share of all units that is served from stock, without waiting.",
}

CHARTS = {
    "frontier": (
        "Each point is the cheapest plan for one emission. The first tonnes cost little and the last a lot."
        " Cost is freight, stock and backorders together."
    ),
    "fast-share": f"Companies report shares by weight. {_MEAN}",
    "lorenz": (
        "The further a curve bows above the diagonal, the fewer products matter. One ranks products by their "
        "own cut. The other ranks them by the CO2e between the two modes for each unit of money between "
        "them, which you know without any plan."
    ),
    "abatement-curve": (
        "Each block is what one group cuts as the carbon price takes a step: its width is the tonnes, its"
        " height the cost of each, and its area the money. All left of the target is in your plan."
    ),
    "path-contributions": (
        "Demand is counted first, at the baseline's shares and factors. Then come the factors, and last the"
        " choice of modes."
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

#: The title and the help of each column that can be typed in.
SUPPLIER_COLUMNS = {
    "production_days": (
        "Production, days",
        "From the purchase order until the goods are ready. Air or sea is chosen then, and the lead times"
        " count from then.",
    ),
    "order_cycle_days": ("Order every, days", "The time between purchase orders. Empty: at any time."),
    "order_day": (
        "An order day",
        "Any one day on which you order, as 2027-03-01. Empty: you order as the plan begins.",
    ),
    "closed": (
        "Closed",
        "The supplier neither produces nor ships. Past closures stand last: the back-test uses them.",
    ),
    "lunar_new_year": (
        "Lunar new year",
        "The days closed before it and after it, as 10, 18. Its dates are worked out for every year.",
    ),
}


def listed(assumptions: list[tuple[str, str]]) -> str:
    return "\n".join(f"- **{name}:** {plain(text)}" for name, text in assumptions)


DECIMAL_SIGNS = {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
