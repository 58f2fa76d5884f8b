"""The forecast itself: from a list's sales to demand over any window, with the scale of its error."""
