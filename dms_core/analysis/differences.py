"""Where several plans disagree."""

from collections.abc import Sequence

from dms_core.model import Plan, Policy, sku_order


def differing_policies(plans: Sequence[Plan]) -> dict[str, list[Policy | None]]:
    """For each product whose policy is not the same in all plans, its policy in each; None if absent."""
    by_sku = [{sku: plan.products.policy(i) for i, sku in enumerate(plan.assortment.sku)} for plan in plans]
    rows = {
        sku: [policies.get(sku) for policies in by_sku] for sku in sorted(set().union(*by_sku), key=sku_order)
    }
    return {sku: policies for sku, policies in rows.items() if len(set(policies)) > 1}
