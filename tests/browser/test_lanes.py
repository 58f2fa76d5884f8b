"""From places alone to a plan and a map. The `visitor` fixture fails any request that leaves the machine."""

import pytest

from tests.browser.driving import (
    click,
    download,
    download_table,
    go_to,
    main_text,
    open_page,
    settle,
    type_into,
)
from tests.browser.test_products_page import type_in_cell, upload
from tests.inputs.supply_files import FOUR_ORIGINS, RATE_CARD


def land_drawn(page):
    page.locator(".geolayer .land path[d^=M]").nth(1).wait_for()
    return page.locator(".geolayer .js-line").count()


def test_a_new_user_gets_from_four_origins_to_quotes_a_map_and_a_closed_canal(page, server, tmp_path):
    open_page(page, server, "products")
    upload(
        page,
        {"ours.csv": FOUR_ORIGINS.replace("Vietnam", "Vietnamm").encode(), "card.csv": RATE_CARD.encode()},
    )
    assert "'Vietnamm' is not a known place" in main_text(page)
    page.get_by_role("button", name="Vietnam", exact=True).click()
    settle(page)
    assert "estimates from the route" in main_text(page)

    click(page, "Routes and quotes", "tab")
    type_in_cell(page, 3, 7, "70", first_column=0)
    card = download_table(page, "A rate card to fill in").set_index(["origin", "mode"])["days"].dropna()
    assert card.to_dict() == {
        ("China", "air"): 6,
        ("China", "sea"): 61,
        ("India", "sea"): 48,
        ("Vietnam", "sea"): 70,
    }
    click(page, "Delays and packs", "tab")
    click(page, "Plan for 55% on time")
    type_into(page, "Minimum slow order", "500")
    assert "55% on time, and the others 5 days late" in main_text(page)
    click(page, "Use this list")

    go_to(page, "Map of lanes")
    assert "Of 4 lanes, China to Hamburg emits the most" in main_text(page) and land_drawn(page) >= 8
    lanes, legs = (download_table(page, name) for name in ("This table as CSV", "Every product's legs"))
    assert lanes["emission_tonnes_per_year"].sum() == pytest.approx(legs["emission_tonnes_per_year"].sum())

    go_to(page, "Where to act")
    assert "Going from 55% to 80% of slow orders on time saves" in main_text(page)
    assert "Keeping to the minimum order of 6 products costs" in main_text(page)

    go_to(page, "Stress test")
    click(page, "Close the Suez Canal")
    assert "the ships of 5 products sail up to" in main_text(page)

    go_to(page, "Overview")
    (report := tmp_path / "report.html").write_bytes(download(page, "Report"))
    page.goto(report.as_uri())
    assert land_drawn(page) >= 8
