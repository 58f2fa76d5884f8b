"""Takes the pictures in docs/images: `python -m docs.make_screenshots`."""

from pathlib import Path

import pandas as pd
from playwright.sync_api import Page

from benchmarks.dashboard import chromium, serving
from dms_core.samples import sample_files
from tests.browser import driving

FOLDER = Path(__file__).parent / "images"
_HEADERS = {
    "sku": "Item no.",
    "name": "Description",
    "origin": "Made in",
    "unit_value": "Cost price (€)",
    "weight_kg": "Weight (kg)",
}


def _shoot(page: Page, name: str, height: int) -> None:
    page.set_viewport_size({"width": 1366, "height": height})
    page.mouse.move(0, 0)
    driving.settle(page, quiet_ms=1500)
    page.screenshot(path=FOLDER / f"{name}.png")


def main() -> None:
    with chromium() as browser, serving() as server:
        driving.open_page(page := browser.new_page(), server)
        for name, height in (
            ("overview", 830),
            ("compare_approaches", 900),
            ("where_to_act", 1160),
            ("map", 800),
            ("stress_test", 760),
        ):
            driving.go_to(page, name.replace("_", " "))
            _shoot(page, name, height)
        driving.go_to(page, "Track the year")
        driving.type_into(page, "Emitted so far, t CO2e", 56)
        _shoot(page, "track_the_year", 1000)
        driving.go_to(page, "Policies")
        (report := server.folder / "report.html").write_bytes(driving.download(page, "Report"))
        (paper := browser.new_page()).goto(report.as_uri())
        paper.locator(".board").screenshot(path=FOLDER / "report.png")
        driving.click(page, "One product in depth", "tab")
        _shoot(page, "policies", 1100)

        products, sales = (pd.read_csv(file, index_col="sku") for file in sample_files("apparel"))
        sheet = products.reset_index()[list(_HEADERS)].rename(columns=_HEADERS)
        sheet["Annual sales"] = sales.sum(axis=1).to_numpy() // 2
        sheet.to_csv(path := server.folder / "our-products.csv", index=False)
        driving.go_to(page, "Products")
        page.get_by_test_id("stFileUploader").first.locator("input").set_input_files(path)
        page.get_by_text("Type the destination above").wait_for()
        driving.settle(page)
        driving.type_into(page, "Destination", "Rotterdam")
        driving.click(page, "Routes and quotes", "tab")
        _shoot(page, "products", 1020)


if __name__ == "__main__":
    main()
