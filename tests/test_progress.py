"""What a waiting page says, around a stand-in for Streamlit."""

from queue import Queue
from types import SimpleNamespace

import numba
import pytest
from numba.extending import overload

from dms_ui.progress import progress_bar


@pytest.fixture
def texts(monkeypatch):
    shown = Queue()
    place = SimpleNamespace(progress=lambda _, text: shown.put(text), empty=lambda: shown.put(None))
    monkeypatch.setattr("streamlit.empty", lambda: place)
    return shown


def test_the_bar_says_that_code_is_compiled_while_it_is_and_then_counts_again(texts):
    meanwhile = []

    def slow_to_compile():
        pass

    @overload(slow_to_compile)
    def _():
        meanwhile.append(texts.get(timeout=60))
        return lambda: 1

    with progress_bar("Simulating products") as progress:
        progress(0, 96)
        numba.njit(lambda: slow_to_compile())()
        assert meanwhile[-1].startswith("Compiling")
        while (text := texts.get(timeout=60)).startswith("Compiling"):
            pass
        assert text == "Simulating products: 0 of 96"
    assert texts.queue[-1] is None
