"""A bounded cache that threads can share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class BoundedCache(Generic[_Value]):
    """Drops what was used longest ago once the sizes add up past `capacity`. The newest always stays."""

    def __init__(self, capacity: int, size: Callable[[_Value], int] = lambda _: 1) -> None:
        self._capacity, self._size, self._used = capacity, size, 0
        self._values: OrderedDict[Hashable, _Value] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> _Value | None:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def get_or_make(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        """`make` runs outside the lock, so one visitor's long work holds up nobody else."""
        value = self.get(key)
        if value is None:
            value = make()
            with self._lock:
                if key not in self._values:
                    self._values[key] = value
                    self._used += self._size(value)
                while self._used > self._capacity and len(self._values) > 1:
                    self._used -= self._size(self._values.popitem(last=False)[1])
        return value

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self._used = 0
