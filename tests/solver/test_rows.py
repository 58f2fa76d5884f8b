"""The solver's own sums and columns agree with the plan's."""

import numpy as np
import pytest

from dms_core import Planner, Target
from dms_core.model import blend
from dms_core.solver.rows import Rows
from tests.instances import products


@pytest.mark.parametrize("count", [1, 7, 130, 20_000])
def test_a_row_is_summed_as_a_plan_sums_its_emission(count):
    fast, slow, shares = np.random.default_rng(count).random((3, 3, count))
    expected = [blend(*pair, shares[0]).sum() for pair in zip(fast, slow, strict=True)]
    assert Rows(fast, slow, np.ones(3)).used(shares[0]).tolist() == expected


def test_columns_keep_their_product_s_prices_on_a_list_of_several_stretches():
    place = np.arange(600)
    listed = products(600, fast_cost=2 + place / 100, has_fast=place % 7 > 0, has_slow=place % 7 != 3)
    plan = Planner(listed).solve(Target.reduce(50))
    assert plan.gap_percent == pytest.approx(0, abs=1e-3)
    assert (plan.products.fast_share[::7] == 0).all() and (plan.products.fast_share[3::7] == 1).all()
    assert (np.diff(plan.products.fast_share[1::7]) <= 0).all()
