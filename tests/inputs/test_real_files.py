"""Public files with known answers, read with no option that is special to them."""

import pytest

from dms_core.inputs import read_products


@pytest.mark.parametrize(
    ("name", "products", "units"),
    [
        ("scms_delivery_history.csv", 184, 189_265_090),
        ("manufacturing_dataset.xlsx", 3451, 1_344_666.23),
        ("carparts.csv", 2674, 66_194),
        ("sales_transactions_weekly.csv", 811, 375_287),
        ("historical_product_demand_extract.csv", 161, 24_820_563),
        ("superstore_semicolon.csv", 1862, 37_873),
    ],
)
def test_products_and_units(read_sales, real_data, name, products, units):
    history = read_sales((real_data / name).read_bytes()).history
    assert len(history.sku) == products
    assert history.total.sum() == pytest.approx(units, abs=0.005)


@pytest.mark.parametrize(
    ("name", "sku", "periods", "mean"),
    [("carparts.csv", "21029627", 14, 0.2143), ("sales_transactions_weekly.csv", "P1", 52, 9.6346)],
)
def test_one_products_mean(read_sales, real_data, name, sku, periods, mean):
    history = read_sales((real_data / name).read_bytes()).history
    place = history.sku.index(sku)
    assert (history.periods[place], round(history.mean[place], 4)) == (periods, mean)


def test_spare_parts_with_six_header_rows_and_a_history_on_the_sheet(read, real_data):
    products = read(
        (real_data / "manufacturing_dataset.xlsx").read_bytes(),
        lane="stuttgart-shanghai-rotterdam",
        defaults={"weight_kg": "500 g"},
        products={"columns": {"slow_lead_days": "lead time"}},
    )
    assert products.history.shape == (3451, 150)
    assert set(products.slow_lead_time) == {7, 16}
    assert products.holding_cost == pytest.approx(products.unit_value * 0.2 / 52)
    assert products.currency == "€"


def test_medicines_in_model_units(real_data):
    products = read_products(real_data / "medicines_products.csv", period="month")
    assert len(products) == 53
    assert products.demand_mean @ products.slow_emission * 12 / 1000 == pytest.approx(827.22, abs=0.005)
