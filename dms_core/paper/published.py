"""What the paper varies and what it reports. Every number in this file is the authors'."""

from dataclasses import dataclass

from dms_core.model import Approach

CITATION = (
    "Melvin Drent, Poulad Moradi and Joachim Arts, Efficient Emission Reduction Through Dynamic Supply "
    "Mode Selection, arXiv:2207.11099"
)
TYPES = (1, 2, 3)
#: The target of the sensitivity table, in percent of the reducible emission.
SWEEP_TARGET = 50


@dataclass(frozen=True)
class Sweep:
    """One row of the sensitivity table, the base value included."""

    #: A field of `Recipe`.
    parameter: str
    label: str
    values: tuple[float, ...]


SWEEPS = (
    Sweep("products", "Assortment size", (40, 60, 80, 100)),
    Sweep("demand_spread", "Spread of mean demand (cv)", (0.3, 0.4, 0.5, 0.6, 0.7)),
    Sweep("demand_cv_shift", "Shift of the demand cv", (0.2, 0.25, 0.3, 0.35, 0.4)),
    Sweep("correlation", "Correlation of demand and holding cost", (-0.7, -0.6, -0.5, -0.4, -0.3)),
    Sweep("backorder_ratio", "Backorder cost over holding cost", (3, 4, 5, 9, 19, 99)),
    Sweep("fast_premium", "Mean fast premium", (0.15, 0.2, 0.25, 0.3, 0.35)),
    Sweep("slow_lead_time", "Slow lead time (periods)", (2, 3, 4)),
    Sweep("emission_scale", "Scale of the emission difference", (0.8, 0.9, 1.0, 1.1, 1.2)),
)

#: Mean slack in the cap over the base case's targets, in percent, by type.
UNUSED_CAP_PERCENT = {
    Approach.DMS: (0.00, 0.00, 0.00),
    Approach.BMS: (0.08, 0.61, 0.12),
    Approach.SMS: (12.16, 0.17, 0.97),
}

#: By type, as precisely as the text gives them; empty where it gives none. Keys are those of `headlines`.
HEADLINES = {
    "sms_at_0": ("about 15",) * 3,
    "sms_at_50": ("10 to 15",) * 3,
    "sms_at_90": ("5 or more",) * 3,
    "sms_at_100": ("0",) * 3,
    "bms_at_50": ("small", "over 35", "over 20"),
    "bms_at_100": ("0",) * 3,
    "bms_highest": ("", "40", "20"),
    "top_fifth_by_cut": ("61.22", "94.19", "91.88"),
    "top_fifth_by_ratio": ("58.93", "93.63", "82.64"),
    "sms_lead_time_4": ("", "0.5", ""),
    "bms_lead_time_4": ("", "7", ""),
    "sms_ratio_3": ("20", "", ""),
    "sms_ratio_99": ("2", "", ""),
    "bms_ratio_3": ("", "15", "15"),
    "bms_ratio_99": ("", "over 80", "over 80"),
    "mean_gap": ("below 0.01",) * 3,
}
