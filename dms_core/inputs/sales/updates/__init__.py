"""New sales, added to the history that a list already has. Start at `new_sales.py`."""
