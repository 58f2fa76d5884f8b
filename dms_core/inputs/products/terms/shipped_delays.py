"""How much longer a report's slow shipments took than the lead times that the plan uses."""

from collections.abc import Hashable, Sequence
from functools import cache

import numpy as np

from dms_core.freight import MODES
from dms_core.inputs.products.sources import Sources
from dms_core.inputs.products.terms.delay_sources import DelaySource, in_whole_periods
from dms_core.inputs.products.transport_values import Transport
from dms_core.inputs.shipments import Report
from dms_core.model import Bools, Floats, Ints, count, figure
from dms_core.model.supply import Basis, DelayChances

#: With fewer, one late ship would be more than an eighth of all.
ENOUGH_SHIPMENTS = 8
#: A time this far from the usual one is a wrong date: in days, and in ranges between the quartiles.
_ODD_DAYS, _ODD_RANGES = 60.0, 4.0
_ALL = -1


def measured_delays(
    report: Report,
    places: Ints,
    modes: Sequence[str],
    lanes: Sequence[Hashable],
    sources: Sources,
    transport: Transport,
    detoured: bool,
) -> list[DelaySource]:
    """For each product of the list: its place in the report or -1, its slow mode, and what names its lane.

    Each shipment is held against the lead time of its own products, so that a long production time, which is
    in their lead time already, does not also count as the lane's delay. `detoured`: a canal is avoided.
    """
    findings, length = sources.findings, transport.period.days
    mode = np.array([MODES.index(each) if each in MODES else -1 for each in modes])
    days = transport.days["slow"]
    mode[~(transport.has["slow"] & np.isfinite(days) & np.isfinite(transport.values["slow_lead_time"]))] = -1
    overruns: dict[tuple[int, int], Floats] = {}
    measured = np.isin(sources.basis_of("slow_lead_days"), (Basis.MEASURED, Basis.OTHER_LANES))
    bases = set()
    for each in np.unique(mode[mode >= 0]).tolist():
        own = mode == each
        expected = _expected(report, places, each, np.where(own, days, np.nan), measured, detoured)
        (lane, over), basis = report.overruns(each, expected), f"from {report.time_basis}"
        # A measured lead time has the usual delay in it, and times from the order need no promise.
        if not (measured[own].any() or report.time_basis.startswith("order")):
            by_promise = report.overruns(each, None)
            if _are_promises(by_promise[1], len(over)):
                (lane, over), basis = by_promise, "against the promised dates"
        sound = _sound(over)
        if not sound.all():
            findings.note(
                f"Shipment report: the delays leave out {count(int((~sound).sum()), 'shipment')} by"
                f" {MODES[each]} so far from the usual time that a date is likely wrong."
            )
        if sound.sum() < ENOUGH_SHIPMENTS:
            findings.note(
                f"Shipment report: no delays by {MODES[each]} were measured, since that takes the dates of"
                f" {ENOUGH_SHIPMENTS} shipments and it has those of {int(sound.sum())}."
            )
            continue
        lane, over = lane[sound], over[sound]
        overruns[each, _ALL] = over
        bases.add(basis)
        overruns |= {
            (each, e): over[lane == e] for e in np.flatnonzero(np.bincount(lane) >= ENOUGH_SHIPMENTS).tolist()
        }
        if (usual := float(np.median(over))) > max(length, 7):
            findings.warn(
                f"Shipment report: a usual shipment by {MODES[each]} took {figure(usual)} days longer than"
                " the slow lead time, so most count as late. If that is normal, correct the lead time."
            )

    @cache
    def chances(key: tuple[int, int], slack: float) -> DelayChances:
        return in_whole_periods((overruns[key] - slack) / length, np.ones(len(overruns[key])))

    # What rounding added to the lead time is already waited for.
    with np.errstate(invalid="ignore"):
        slacks = np.round(transport.values["slow_lead_time"] * length - days, 2).tolist()
    how = f"as measured {' or '.join(sorted(bases))} on"
    whole = Basis.OTHER_LANES if len(report.lanes) > 1 else Basis.MEASURED
    return [
        DelaySource.of_chances(
            title,
            basis,
            [
                chances(key, slack) if key in overruns else None
                for key, slack in zip(zip(mode.tolist(), own, strict=True), slacks, strict=True)
            ],
        )
        for title, basis, own in (
            (f"{how} the lane's shipments", Basis.MEASURED, _lanes(report, places, mode, lanes)),
            (f"{how} all the report's shipments", whole, [_ALL] * len(mode)),
        )
    ]


def _expected(
    report: Report, places: Ints, mode: int, days: Floats, measured: Bools, detoured: bool
) -> Floats:
    """For each product of the report, the days that its shipments may take; NaN if they tell nothing."""
    usual, listed = report.usual_days(mode), (places >= 0) & np.isfinite(days)
    planned = np.full(len(usual), np.nan)
    planned[places[listed]] = days[listed]
    if detoured:  # the way round is added to the lead time, and the report may or may not have it
        return usual
    if report.time_basis.startswith("departure"):  # a lead time holds production too, and these times do not
        return np.fmin(planned, usual)
    return np.where(np.isnan(planned) & measured[listed].all(), usual, planned)


def _are_promises(overruns: Floats, timed: int) -> bool:
    """Many systems move the expected date along, until it is the day of arrival."""
    return not timed or (len(overruns) >= max(ENOUGH_SHIPMENTS, timed / 2) and (overruns == 0).mean() < 0.9)


def _sound(overruns: Floats) -> Bools:
    if not len(overruns):
        return np.zeros(0, dtype=bool)
    low, middle, high = np.percentile(overruns, (25, 50, 75))
    return np.abs(overruns - middle) <= max(_ODD_DAYS, _ODD_RANGES * (high - low))


def _lanes(report: Report, places: Ints, mode: Ints, names: Sequence[Hashable]) -> list[int | None]:
    """Each product's main lane in the report. One that is not in it has that of others with its places."""
    main = report.main_lane[places, mode].tolist()
    shared = {
        names[at]: main[at] for at in sorted(np.flatnonzero(places >= 0).tolist(), key=main.__getitem__)
    }
    return [lane if place >= 0 else shared.get(e) for lane, place, e in zip(main, places, names, strict=True)]
