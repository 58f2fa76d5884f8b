"""From files and generators to an assortment."""
