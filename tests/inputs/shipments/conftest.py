import pytest

from dms_core.inputs import Settings
from dms_core.inputs.sales import open_file
from dms_core.inputs.shipments import read_rate_card, read_report
from dms_core.sheets import File, FileOptions


@pytest.fixture(scope="session")
def tables():
    """Of text or bytes; or of several files, by their names."""

    def opened(given):
        files = given if isinstance(given, dict) else {"given.csv": given}
        contents = {name: each.encode() if isinstance(each, str) else each for name, each in files.items()}
        return [table for pair in contents.items() for table in open_file(File(*pair), FileOptions())]

    return opened


@pytest.fixture(scope="session")
def report(tables):
    def read(given, listed=(), currency=None, **options):
        settings = Settings(currency=currency, shipments=FileOptions(**options))
        return read_report(tables(given), settings, frozenset(listed))

    return read


@pytest.fixture(scope="session")
def card(tables):
    def read(given, skip_bad_rows=False, **options):
        return read_rate_card(
            tables(given), Settings(skip_bad_rows=skip_bad_rows, rates=FileOptions(**options))
        )

    return read
