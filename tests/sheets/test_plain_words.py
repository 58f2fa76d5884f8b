"""Messages as pages and the report show them."""

import ast
import re
from pathlib import Path

import pytest

import dms_core
from dms_core import InputError
from dms_core.inputs.columns import RATE_CARD, column_flag
from dms_core.sheets import in_plain_words
from tests.inputs.supply_files import FOUR_ORIGINS, listed

FLAG = re.compile(r"--[a-z]")


def texts_in(node):
    """With a word in the place of each value, and a flag where the value is one. Docstrings are left out."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(
            part.value
            if isinstance(part, ast.Constant)
            else column_flag("days", RATE_CARD)
            if "flag" in ast.unparse(part)
            else "word"
            for part in node.values
        )
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from texts_in(child)


def test_no_message_in_the_source_keeps_a_flag():
    files = [each for each in Path(dms_core.__file__).parent.rglob("*.py") if each.parent.name != "cli"]
    sources = (each.read_text("utf-8") for each in files)
    texts = [text for each in sources if "--" in each or "flag" in each for text in texts_in(ast.parse(each))]
    # A text that starts with a flag is no message, but goes into the brackets of one.
    flagged = [text for text in texts if FLAG.search(text) and not FLAG.match(text)]
    assert len(flagged) > 50
    assert [text for text in flagged if FLAG.search(in_plain_words(text))] == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        (
            "Give a share (--slow-on-time 55%); few do (Sea-Intelligence).",
            "Give a share; few do (Sea-Intelligence).",
        ),
        ("Choose them (--keep-rows A=B, once for each), or all (--keep-rows 'A=*').", "Choose them, or all."),
        (
            "Read 'unit_value' as unit_value, 'CV' as demand_cv.",
            "Read 'unit_value' as unit value, 'CV' as demand variability.",
        ),
        (
            "Today's list lacks weight_kg and the products' fast_mode.",
            "Today's list lacks weight and the products' fast mode.",
        ),
    ],
)
def test_flags_go_and_columns_get_their_titles(message, shown):
    assert in_plain_words(message) == shown


@pytest.mark.parametrize(
    "text",
    [
        "The file q3_sales.csv or unit_value.xlsx, from PLANT_2 and plant_b, is gone.",
        "Left out 'Men's_tee (--large)', 'Kids' wear_2' and 'sku'.",
        "Row 2, column 'service_level': The value is missing.",
        "Use the columns sku, on_hand, backlog, and due_in_1, due_in_2.",
    ],
)
def test_the_users_own_text_and_headers_to_type_stay(text):
    assert in_plain_words(text) == text


def test_no_note_of_a_list_shows_an_internal_name(read):
    notes = " ".join(read(FOUR_ORIGINS, defaults={"slow_on_time": 0.5, "transit_rate": 0.1}).notes)
    assert "_" in notes and not re.search("_|--", in_plain_words(notes))


@pytest.mark.parametrize(
    ("default", "start"),
    [
        ({"service_level": 1}, "The default for 'Service level': 100% is no service level."),
        (
            {"current_fast_share": "120%"},
            "The default for 'Today's fast share': 120% is above the limit of 100%.",
        ),
        ({"holding_rate": "0%"}, "The default for 'Holding rate': 0 makes stock free"),
        ({"slow_delay_chances": "0.5 0.1"}, "The default for 'Chances of delay': "),
    ],
)
def test_a_bad_default_is_named_by_its_title(read, default, start):
    with pytest.raises(InputError) as caught:
        read(listed("origin,destination", "China,Hamburg", "India,Hamburg"), defaults=default)
    assert in_plain_words(str(caught.value)).startswith(start)
