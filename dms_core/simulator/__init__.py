"""From an assortment to trade-off curves, and the independent replay that checks them."""
