from dataclasses import replace

import numpy as np
import pytest

from dms_core import DmsError, GroupCap, Planner, Target, abatement_curve
from dms_core.outputs import Dossier
from dms_core.samples import load_sample
from tests.instances import grouped


def test_the_curve_of_a_case_worked_by_hand(five):
    table = abatement_curve(Planner(five), "group")
    blocks = table.groupby([table["cost_per_tonne"].round(), "group"])["cut_tonnes_per_year"].sum() / 0.052
    expected = {(100, "a"): 10, (1000, "a"): 20, (1000, "b"): 40, (2000, "b"): 30, (5000, "b"): 100}
    assert blocks.to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("limited", [False, True])
def test_the_area_under_it_is_the_frontier(limited):
    listed = grouped(3, 30)
    planner = Planner(listed)
    if limited:
        tonnes = 0.052 * planner.solve(Target.reduce(40)).products.emission_kg[::3].sum()
        planner = Planner(listed, limits=[GroupCap("group", "a", tonnes)])
    table, cheapest = abatement_curve(planner, "group"), planner.cheapest
    assert table["cost_per_tonne"].is_monotonic_increasing and len(table) > 20
    assert table["cost_per_tonne"].iloc[-1] > 10 * table["cost_per_tonne"].iloc[0]
    area = table["running_cut_tonnes_per_year"], table["running_cost_per_year"]
    for percent, within in ((50, 0.05), (80, 0.05), (100, 1e-6)):
        plan = planner.solve(Target.reduce(percent))
        cut = cheapest.emission_tonnes_per_year - plan.emission_tonnes_per_year
        assert np.interp(cut, *area) == pytest.approx(plan.cost_per_year - cheapest.cost_per_year, rel=within)


def test_groups_supply_what_their_products_can_cut_and_the_smallest_are_taken_together():
    listed = replace(grouped(1, 16), carried={"kind": tuple("abcdefgh" * 2)})
    planner = Planner(listed)
    cut = 0.052 * (planner.cheapest.products.emission_kg - listed.demand_mean * listed.slow_emission)
    by_kind = dict(zip("abcdefgh", cut[:8] + cut[8:], strict=True))
    order = sorted(by_kind, key=by_kind.get, reverse=True)
    expected = {name: by_kind[name] for name in order[:5]} | {"All others": sum(map(by_kind.get, order[5:]))}
    supplied = abatement_curve(planner, "kind").groupby("group")["cut_tonnes_per_year"].sum()
    assert supplied.to_dict() == pytest.approx(expected)
    with pytest.raises(DmsError, match=r"no column 'lane'.*'kind'"):
        abatement_curve(planner, "lane")


def test_lanes_can_be_the_groups():
    listed = load_sample("outdoor").take(range(0, 60, 20))
    lanes = {service.lane for service in listed.slow_service}
    assert set(abatement_curve(Planner(listed, policy="forecast"), "lane")["group"]) == lanes


def test_an_own_price_is_marked_and_held_against_the_target(five):
    dossier = Dossier(Planner(five), Target.reduce(100), own_carbon_price=1500)
    assert dossier.at_own_price() == (
        "At your own $1,500 a tonne, it pays to come down to 9.36 t a year. Your target asks for 6.76 t more,"
        " which cost $29.1k a year."
    )
    shapes = dossier.abatement_chart(None).figure["layout"]["shapes"]
    assert (shapes[0]["x0"], shapes[1]["y0"]) == pytest.approx((10.4, 1500))
