"""The experiments of Drent, Moradi and Arts, run again."""
