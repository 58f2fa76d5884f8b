"""A hundred thousand products. It takes minutes, so it is a part of its own."""

from collections.abc import Iterator

from benchmarks.scale import command_line
from benchmarks.timing import Row


def measure() -> Iterator[Row]:
    yield from command_line(100_000)
