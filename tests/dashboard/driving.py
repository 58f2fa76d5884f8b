"""Driving the dashboard without a browser, by what a user reads on it.

`AppTest` runs `app.py`. It knows no cookies, open tabs, grid edits or downloads made on the click, so `Tab`
plays that part of the browser. All that tests use of Streamlit's internals is in this file.
"""

import html
import io
import json
import re
import sys
import tomllib
from collections.abc import Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import streamlit as st
from streamlit import config
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.proto.WidgetStates_pb2 import WidgetState, WidgetStates
from streamlit.runtime.context import StreamlitCookies, StreamlitHeaders
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest, app_test, local_script_runner
from streamlit.testing.v1.element_tree import Block, Widget

ROOT = Path(__file__).resolve().parents[2]
COOKIE, TARGET_SLIDER = "dms_workspace", "Emission target"
_ALERTS = ("error", "warning", "info", "success")
_PROSE = ("title", "header", "subheader", "markdown", "caption", "toast", *_ALERTS)
_FOLDS = ("expander", "popover")
_FIELDS = ("text_input", "text_area", "number_input", "date_input")
_CHOICES = ("selectbox", "radio", "multiselect", "button_group")
_SWITCHES = ("toggle", "checkbox")
_MARKUP = re.compile(r"\\(?P<escaped>.)|:material/\w+:|:[a-z]+\[|\](\([^)]*\))?|\[|[*`\u2060]|^#+ ", re.M)


class Tab:
    """One tab of a browser. Every action runs the page, and an exception on it fails the test.

    `page` is a file's name in `pages/`. Without a `workspace` (the link's `?w=`) or a `cookie` (the
    workspace that the browser remembers), the tab is a new visitor's. The server is a shared one, unless it
    is `personal`: such a test needs the `restart_server` fixture.

    A label may be given in part. If several fit, `nth` says which. A control in a closed expander or popover
    can be used, but it is part of `text` only after `expand`. With `run=False`, a value is held back and
    reaches the server together with the next action.
    """

    def __init__(self, page="overview", *, workspace=None, cookie=None, personal=False):
        self.cookies = {COOKIE: cookie} if cookie else {}
        self._host = "localhost:8501" if personal else "planner.example.test"
        self.open(page, workspace)

    # Getting about

    def open(self, page="overview", workspace=None):
        """Enter an address. The tab forgets all but its cookies."""
        self._load(page, {"w": workspace} if workspace else {})

    def reload(self):
        self._load(self.page, self._app.query_params)

    def second_tab(self, page=None):
        """The same link in another tab of this browser, with the same cookies."""
        other = object.__new__(Tab)
        other.cookies, other._host = self.cookies, self._host
        other._load(page or self.page, self._app.query_params)
        return other

    def go_to(self, title):
        """Follow the navigation to the page of that title."""
        pages = {each["page_name"]: each for each in self._pages().values() if each["script_path"]}
        assert title in pages, f"no page {title!r} among {list(pages)}"
        self._follow(pages[title]["page_script_hash"])

    def open_tab(self, label):
        tabs = self._all("tab_container")
        pairs = [(each, tab.label) for each in tabs for tab in each.children.values()]
        container, name = _pick(label, [(name, (each, name)) for each, name in pairs])
        assert container.proto.tab_container.id, "only tabs with a key and on_change='rerun' can be opened"
        self._send(WidgetState(id=container.proto.tab_container.id, string_value=name))

    def expand(self, label):
        """Open an expander or a popover."""
        fold = _fold(self._find(label, *_FOLDS))
        self._expanded.add(fold.label)
        if fold.id:
            self._send(WidgetState(id=fold.id, bool_value=True))

    def run(self):
        """Send what was held back."""
        states, self._unsent, self._files = WidgetStates(widgets=self._unsent.values()), {}, {}
        with _served(self._host, self.cookies, self._files):
            self._app._run(states)
        for failure in self._app.exception:
            raise AssertionError("\n".join(["The page failed:", *failure.stack_trace, failure.message]))
        for script in self._all("html"):
            for name, key in re.findall(r"document\.cookie = '(\w+)=(\w*)", script.proto.body):
                self.cookies[name] = key + self.cookies.get(name, "").replace(key, "")

    @property
    def page(self):
        return Path(self._pages()[self._app._finished_page_script_hash]["script_path"]).stem

    @property
    def workspace(self):
        """The `?w=` of the tab's address."""
        return self._app.query_params.get("w")

    # Acting

    def click(self, label, *, nth=None, run=True):
        """A button, a link to a page, or a popover."""
        found = self._find(label, "button", "page_link", "popover", nth=nth)
        if found.type == "popover":
            return self.expand(label)
        if found.type == "page_link":
            return self._follow(found.proto.page_script_hash)
        self._unsent |= self._in_forms.pop(found.form_id, {})
        return self._send(_state(found, trigger_value=True), run)

    def type_into(self, label, text, *, nth=None, run=True):
        """A text, number or date field. A date is typed as 2025-12-31."""
        field, text = self._find(label, *_FIELDS, nth=nth), str(text)
        if field.type == "number_input":
            value = {"double_value": float(text)} if text else {}
        elif field.type == "date_input":
            value = {"string_array_value": {"data": [text] if text else []}}
        else:
            value = {"string_value": text}
        self._enter(field, run, **value)

    def choose(self, label, *options, nth=None, run=True):
        """One option of a list or of radio buttons, or all that are to be chosen in a multiselect."""
        box = self._find(label, *_CHOICES, nth=nth)
        chosen = [_pick(option, [(each, each) for each in box.options]) for option in options]
        if box.type in ("selectbox", "radio"):
            (only,) = chosen
            self._enter(box, run, string_value=only)
        else:
            self._enter(box, run, string_array_value={"data": chosen})

    def toggle(self, label, *, nth=None, run=True):
        switch = self._find(label, *_SWITCHES, nth=nth)
        self._enter(switch, run, bool_value=not switch.value)

    def slide(self, value, label=TARGET_SLIDER, *, run=True):
        self._enter(self._find(label, "slider"), run, double_array_value={"data": [value]})

    def upload(self, files, label="", *, nth=None):
        """A path, or text or bytes by their files' names. The page's only uploader needs no label."""
        named = files if isinstance(files, Mapping) else {files.name: files.read_bytes()}
        uploader = self._find(label, "file_uploader", nth=nth)
        for name, content in named.items():
            uploader.upload(name, content.encode() if isinstance(content, str) else content)
        self._enter(
            uploader, True, file_uploader_state_value=uploader._widget_state.file_uploader_state_value
        )

    def edit_cell(self, row, column, value, *, nth=None, run=True):
        """In the grid that has a column of that heading. `row` counts from 0, and `nth` the columns."""
        grids = [grid for grid in self._all("dataframe") if grid.proto.editing_mode]
        columns = [(shown, (grid, name)) for grid in grids for name, shown in _headings(grid).items()]
        grid, name = _pick(column, columns, nth)
        edits = self._grid_edits.setdefault(grid.proto.id, {})
        is_text = not pd.api.types.is_numeric_dtype(grid.value[name])
        edits.setdefault(row, {})[name] = str(value) if is_text and value is not None else value
        changes = {"edited_rows": edits, "added_rows": [], "deleted_rows": []}
        self._enter(grid, run, string_value=json.dumps(changes))

    def download(self, label, *, nth=None):
        return self._files[self._find(label, "download_button", nth=nth).proto.deferred_file_id]()

    def download_table(self, label, *, nth=None, **options):
        return pd.read_csv(io.BytesIO(self.download(label, nth=nth)), **options)

    def use_file(self, file):
        """Make a file that raises no question the list in use."""
        self.go_to("Products")
        self.upload(file, "Product list")
        self.click("Use this list")

    # Reading

    @property
    def title(self):
        """What the browser writes on the tab."""
        return [title for each in self._app._last_run_msgs if (title := each.page_config_changed.title)][-1]

    @property
    def answer(self):
        """The sentence that the page opens with."""
        return _read(self._app.main.subheader[0].value)

    @property
    def text(self):
        """All that can be read beside the sidebar, but for grids and charts. Toasts come last."""
        return "\n".join([*self._lines(self._app.main), *map(_text, self._app.toast)])

    @property
    def sidebar_text(self):
        return "\n".join(self._lines(self._app.sidebar))

    @property
    def alerts(self):
        return [_text(each) for each in self._all(*_ALERTS)]

    @property
    def buttons(self):
        return [_label(each) for each in self._all("button")]

    @property
    def metrics(self):
        return {_label(each): _read(each.value) for each in self._all("metric")}

    @property
    def tables(self):
        """Grids, under the headings that they show, and tables of words, in the page's order."""
        found = (_table(each) for each in self._all("dataframe", "table", "html"))
        return [table for table in found if table is not None]

    @property
    def charts(self):
        """Plotly's traces by each chart's name."""
        drawn = {each.key: json.loads(each.proto.spec)["data"] for each in self._all("plotly_chart")}
        return {key.removeprefix("chart-"): traces for key, traces in drawn.items() if traces}

    def value(self, label=TARGET_SLIDER, *, nth=None):
        """What a control shows."""
        found = self._find(label, "slider", *_FIELDS, *_CHOICES, *_SWITCHES, nth=nth)
        if found.type in ("selectbox", "radio"):
            return None if found.index is None else _read(found.options[found.index])
        if found.type == "multiselect":
            return [_read(found.options[index]) for index in found.indices]
        return found.value

    def options(self, label, *, nth=None):
        return [_read(each) for each in self._find(label, *_CHOICES, nth=nth).options]

    def _load(self, page, query):
        self._app = AppTest.from_file(ROOT / "app.py", default_timeout=300)
        self._app._bidi_component_manager = _components()
        self._app.switch_page(f"pages/{page}.py")
        self._app.query_params = dict(query)
        self._unsent, self._in_forms, self._grid_edits, self._expanded = {}, {}, {}, set()
        self.run()

    def _pages(self):
        return self._app._registered_pages

    def _follow(self, page_hash):
        self._app._page_hash, self._app.query_params, self._expanded = page_hash, {}, set()
        self.run()

    def _enter(self, widget, run, **value):
        state = _state(widget, **value)
        if parameter := getattr(widget.proto, "query_param_key", ""):
            self._app.query_params[parameter] = state.string_value
        if form := widget.proto.form_id:
            self._in_forms.setdefault(form, {})[state.id] = state
        else:
            self._send(state, run)

    def _send(self, state, run=True):
        self._unsent[state.id] = state
        if run:
            self.run()

    def _all(self, *types):
        return [node for node in _walk(self._app._tree) if node.type in types]

    def _find(self, label, *types, nth=None):
        return _pick(label, [(_raw_label(each), each) for each in self._all(*types)], nth)

    def _lines(self, block):
        def is_open(fold):
            shown = _fold(fold)
            return shown.label in self._expanded or (shown.open if fold.type == "popover" else shown.expanded)

        return filter(None, map(_text, _walk(block, is_open)))


def _walk(node, is_open=lambda fold: True):
    """A node and all in it, in the page's order, without the contents of closed tabs."""
    yield node
    if not isinstance(node, Block) or (node.type in _FOLDS and not is_open(node)):
        return
    for place, child in sorted(node.children.items()):
        if node.type == "tab_container" and place != node.proto.tab_container.default_tab_index:
            yield child
        else:
            yield from _walk(child, is_open)


def _pick(wanted, labelled, nth=None):
    """The value whose label is `wanted`, or else holds it, from pairs of a label in Markdown and a value."""
    shown = [(_read(label), label, value) for label, value in labelled]
    exact = [(text, value) for text, label, value in shown if wanted in (text, label)]
    found = exact or [(text, value) for text, _, value in shown if wanted in text]
    assert found, f"no {wanted!r} among {[text for text, _, _ in shown]}"
    assert nth is not None or len(found) == 1, f"{wanted!r} fits {[text for text, _ in found]}: give nth"
    return found[nth or 0][1]


def _state(widget, **value):
    assert not widget.proto.disabled, "the control is disabled"
    return WidgetState(id=widget.proto.id, **value)


def _fold(block):
    return block.proto.popover if block.type == "popover" else block.proto


def _raw_label(node):
    return _fold(node).label if node.type in _FOLDS else node.proto.label


def _label(node):
    return _read(_raw_label(node))


def _read(markdown):
    """Markdown as it reads, so that text which was not escaped loses its signs here too."""
    return _MARKUP.sub(lambda found: found["escaped"] or "", markdown).strip()


def _read_html(markup):
    shown = re.sub(r"<(style|script)\b.*?</\1>", "", markup, flags=re.S)
    return html.unescape(re.sub(r"(<[^>]*>\s*)+", "\n", shown)).strip()


def _text(node):
    if node.type in _PROSE:
        return _read(node.value)
    if node.type in ("text", "code"):
        return node.value
    if node.type == "html":
        return _read_html(node.proto.body)
    if node.type == "table":
        return "\n".join(_read(str(cell)) for cell in (*node.value.columns, *node.value.to_numpy().flat))
    if node.type == "metric":
        return "\n".join(map(_read, (node.label, node.value, node.proto.delta_description))).strip()
    if node.type == "radio":
        return "\n".join(map(_read, (node.label, *node.options)))
    if isinstance(node, Widget) or node.type in ("tab", "page_link", *_FOLDS):
        return _label(node)
    return ""


def _headings(grid):
    named = json.loads(grid.proto.columns or "{}")
    return {name: named.get(name, {}).get("label") or str(name) for name in grid.value.columns}


def _table(node):
    if node.type == "dataframe":
        return node.value.rename(columns=_headings(node))
    if node.type == "table":
        return node.value
    rows = [
        [_read_html(cell) for cell in re.findall(r"<t[hd]>(.*?)</t[hd]>", row, re.S)]
        for row in re.findall(r"<tr>(.*?)</tr>", node.proto.body, re.S)
    ]
    return pd.DataFrame(rows[1:], columns=rows[0]) if rows else None


@cache
def _components():
    """One registry for all tabs. Left alone, each `AppTest` searches every installed package for more."""
    return BidiComponentManager()


@cache
def _configure():
    """The dashboard's own settings, in whatever folder the tests run, but with errors spelled out."""
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text("utf-8"))
    settings["client"]["showErrorDetails"] = "full"
    for section in ("server", "client", "runner", "browser"):
        for name, value in settings[section].items():
            config.set_option(f"{section}.{name}", value)


class _KnownPages(PagesManager):
    """Takes the reset by which `AppTest` would make every run a fresh server's first visit."""


@contextmanager
def _served(host, cookies, files):
    """Around one run. `files` is filled with what makes each download, by the id that its button has."""
    add_deferred, context, main = MediaFileManager.add_deferred, type(st.context), sys.modules["__main__"]

    def keep(manager, make, *args, **options):
        file_id = add_deferred(manager, make, *args, **options)
        files[file_id] = make
        return file_id

    _configure()
    with (
        patch.object(context, "cookies", StreamlitCookies(dict(cookies))),
        patch.object(context, "headers", StreamlitHeaders([("Host", host)])),
        patch.object(MediaFileManager, "add_deferred", keep),
        patch.object(PagesManager, "uses_pages_directory", False),
        patch.object(app_test, "PagesManager", _KnownPages),
        # It would look every millisecond whether the run has ended.
        patch.object(local_script_runner, "require_widgets_deltas", lambda runner, _: runner.join()),
    ):
        try:
            yield
        finally:
            sys.modules["__main__"] = main  # Streamlit leaves the page in its place
