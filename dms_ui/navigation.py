"""The pages, in the order of the work."""

from pathlib import Path
from typing import NamedTuple

import streamlit as st

from dms_core.resources import APP_FOLDER

PRODUCT = "Freight emission planner"


class _Entry(NamedTuple):
    #: The file's name, which is the page's address.
    name: str
    title: str
    icon: str
    question: str


_GROUPS = {
    "1 · Data": [_Entry("products", "Products", "inventory_2", "What are you planning for?")],
    "2 · Target": [
        _Entry("overview", "Overview", "speed", "What does it cost to cut your freight's CO2?"),
        _Entry("limits", "Limits", "tune", "What else must the plan respect?"),
    ],
    "3 · Decision": [
        _Entry("compare_approaches", "Compare approaches", "balance", "Would a simpler rule do?"),
        _Entry("where_to_act", "Where to act", "target", "Which products and tonnes matter?"),
        _Entry("map", "Map of lanes", "public", "Where does the freight go?"),
        _Entry("stress_test", "Stress test", "thunderstorm", "Will the plan hold?"),
        _Entry("scenarios", "Scenarios", "bookmarks", "Which option, and which path to 2030?"),
        _Entry("method", "Method", "menu_book", "Why believe it?"),
    ],
    "4 · Following up": [
        _Entry("policies", "Policies", "checklist", "What do the planners order?"),
        _Entry("track_the_year", "Track the year", "timeline", "Are you on course for the cap?"),
    ],
}
_QUESTIONS = {entry.title: entry.question for entries in _GROUPS.values() for entry in entries}


def page_file(name: str) -> Path:
    return APP_FOLDER / "pages" / f"{name}.py"


def navigation() -> st.Page:
    # First, or the browser takes the page's own icon for the tab and fetches it from Google.
    st.set_page_config(page_icon=APP_FOLDER / "data" / "icon.svg")
    groups = {group: list(map(_page, entries)) for group, entries in _GROUPS.items()}
    home = next(pages for pages in groups.values() if pages[0].title == "Overview")
    # The default page has no address but "/", so a hidden twin leads there from /overview.
    home.append(
        st.Page(lambda: st.switch_page(home[0]), title="Overview", url_path="overview", visibility="hidden")
    )
    return st.navigation(groups, expanded=True)


def title(page: st.Page) -> str:
    """As HTML: the product's name, the page's, and the question that it answers."""
    line = f"<h1>{page.title}</h1> <span>{_QUESTIONS[page.title]}</span>"
    return f"<div class='dms-title'><p>{PRODUCT}</p>{line}</div>"


def _page(entry: _Entry) -> st.Page:
    is_home = entry.name == "overview"
    return st.Page(
        page_file(entry.name),
        title=entry.title,
        icon=f":material/{entry.icon}:",
        url_path="home" if is_home else entry.name,
        default=is_home,
    )
