import logging
import re
import sys

import pytest

from tests.dashboard.driving import Tab


@pytest.fixture(autouse=True)
def _clean_log(recwarn):
    """Nothing fails out of sight, and nothing deprecated is used. Streamlit's loggers bypass `caplog`."""
    make_record, records = logging.getLogRecordFactory(), []

    def keep(*args, **options):
        records.append(make_record(*args, **options))
        return records[-1]

    logging.setLogRecordFactory(keep)
    yield
    logging.setLogRecordFactory(make_record)
    failures = [each.getMessage() for each in records if each.exc_info]
    said = [*(each.getMessage() for each in records), *map(str, recwarn)]
    assert not failures
    assert not [each for each in said if re.search("[Dd]eprecat|FutureWarning", each)]


@pytest.fixture
def restart_server():
    """The test begins on a fresh server. Each call starts another, which has only what was stored."""

    def forget():
        names = [name for name in sys.modules if name.partition(".")[0] == "dms_ui"]
        return {name: sys.modules.pop(name) for name in names}

    before = forget()
    yield forget
    forget()
    sys.modules.update(before)


@pytest.fixture
def tab_with(list_file):
    """A new visitor who has made an assortment their list in use, on the page of that title."""

    def new(assortment, title="Overview"):
        tab = Tab("products")
        tab.use_file(list_file(assortment))
        tab.go_to(title)
        return tab

    return new
