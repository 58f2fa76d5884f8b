"""A made-up company's exports, with what is true of them."""

import numpy as np
import pandas as pd

_THINGS = ["Chair", "Table", "Lamp", "Rug", "Shelf", "Mirror", "Stool", "Vase"]


def product_list(seed=0, products=8):
    random = np.random.default_rng(seed)
    cost = random.uniform(5, 90, products).round(2)
    codes = [f"AB-{number}" for number in random.choice(900, products, replace=False) + 100]
    return pd.DataFrame(
        {
            "SKU": codes if seed % 2 else [f"7{code[3:]}4" for code in codes],
            "Description": [f"{_THINGS[at % 8]} {'large' if at < 8 else at}" for at in range(products)],
            "Unit cost": cost,
            "Selling price": (cost * random.uniform(1.6, 2.4, products)).round(2),
            "Weight (kg)": random.uniform(0.1, 3, products).round(3),
            "Annual demand": random.integers(200, 9000, products),
        }
    )


def order_lines(listed, seed=0, orders=200, days=364):
    """From a Monday to a Sunday, in order of time."""
    random = np.random.default_rng(seed)
    day = np.sort(np.append(random.integers(0, days, orders - 2), [0, days - 1]))
    sizes = random.integers(1, 4, orders)
    order = np.repeat(np.arange(orders), sizes)
    sold = listed.iloc[np.concatenate([random.choice(len(listed), size, replace=False) for size in sizes])]
    quantity = random.integers(1, 12, len(order))
    return pd.DataFrame(
        {
            "Order number": order + 500_100,
            "Order date": (pd.Timestamp("2024-01-01") + pd.to_timedelta(day[order], "D")).strftime("%F"),
            "Customer": np.array([f"Shop {letter}" for letter in "KLMNPQRSTUVW"])[
                random.integers(0, 12, orders)
            ][order],
            "SKU": sold["SKU"].to_numpy(),
            "Description": sold["Description"].to_numpy(),
            "Quantity": quantity,
            "Unit price": sold["Selling price"].to_numpy(),
            "Amount": (quantity * sold["Selling price"].to_numpy()).round(2),
        }
    )


def totals(lines):
    return lines.groupby("SKU")["Quantity"].sum().to_dict()


def sold(history):
    return dict(zip(history.sku, history.total.tolist(), strict=True))


def csv(table):
    return table.to_csv(index=False)
