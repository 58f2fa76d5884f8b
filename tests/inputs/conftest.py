import pytest

from dms_core.inputs.conversion import convert
from dms_core.inputs.history import history_table, read_history
from dms_core.inputs.product_sheet import product_table
from dms_core.inputs.settings import Settings


def _content(file):
    return file.encode() if isinstance(file, str) else file


@pytest.fixture(scope="session")
def read():
    """A product list from text or bytes, with settings as they stand in a settings file."""

    def read_list(file, sales=None, **choices):
        settings = Settings.from_dict(choices)
        table = product_table(_content(file), settings.products)
        history = None if sales is None else history_table(_content(sales), settings.history)
        return convert(table, history, settings, "list").assortment

    return read_list


@pytest.fixture(scope="session")
def read_sales():
    def read_file(file, **choices):
        settings = Settings.from_dict(choices)
        return read_history(history_table(_content(file), settings.history), settings)

    return read_file
