"""Keeps the linear algebra off its own threads, which spin beside ours and change a sum's last bits."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import scipy.linalg  # noqa: F401  (only a library that is loaded can be found)
from threadpoolctl import ThreadpoolController

_LIBRARIES, _limiting = ThreadpoolController().select(user_api="blas"), threading.Lock()


@contextmanager
def on_one_thread() -> Iterator[None]:
    """The limit holds for the whole process, and only the thread that set it can lift it.

    So set it before the work is spread over threads.
    """
    with ExitStack() as stack:
        if _limiting.acquire(blocking=False):
            stack.callback(_limiting.release)
            stack.enter_context(_LIBRARIES.limit(limits=1))
        yield
