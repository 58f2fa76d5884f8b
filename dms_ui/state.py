"""What one browser tab remembers, and how it finds its workspace."""

import functools
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import streamlit as st

from dms_core.model import Assortment, DmsError, PlanSettings, PolicyKind, settings_for
from dms_core.samples import DEFAULT_SAMPLE, SAMPLE_OF_FORMAT_1, load_sample
from dms_core.store import LOOPBACK, StoreError, Workspace, documents, serves_one_person
from dms_ui.cookie import COOKIE

PARAMETER = "w"
LIST, SETTINGS, DECIMAL_COMMA = "list", "settings", "decimal-comma"
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip")
#: Taken by the first visit to the personal workspace, and never given back while this server runs.
_personal_claim = threading.Lock()


@dataclass
class State:
    #: None if the database cannot be used; the work then lasts as long as the tab.
    workspace: Workspace | None
    assortment: Assortment
    source: documents.Source = None
    settings: PlanSettings = field(default_factory=lambda: PlanSettings(policy=PolicyKind.FORECAST))
    decimal_comma: bool = False
    #: Whether this browser should come back here when it has no link.
    is_home: bool = False
    #: What could not be stored, by key. It is tried again with the next save.
    unsaved: dict[str, bytes] = field(default_factory=dict)
    store_trouble: str | None = None
    #: Shown once.
    notices: list[str] = field(default_factory=list)
    #: The planner in use with its key, which other visitors' work must not push out of the shared cache.
    planner: tuple | None = None


def current() -> State:
    if "dms" not in st.session_state:
        st.session_state["dms"] = _restore()
    state: State = st.session_state["dms"]
    return state


@functools.cache
def first_sample() -> Assortment:
    return load_sample(DEFAULT_SAMPLE)


def start_afresh(old: Workspace) -> None:
    """Delete the workspace, and go on in an empty one."""
    was_personal = _is_own_machine() and old == Workspace.personal()
    old.delete()
    st.session_state.clear()
    workspace, notices = (
        Workspace.personal() if was_personal else Workspace.new(),
        ["The workspace was deleted."],
    )
    st.session_state["dms"] = State(workspace, first_sample(), is_home=True, notices=notices)


def _is_own_machine() -> bool:
    headers = st.context.headers
    direct = urlsplit(f"//{headers.get('Host', '')}").hostname in LOOPBACK and not any(
        h in headers for h in _PROXY_HEADERS
    )
    return direct and serves_one_person(st.get_option("server.address"))


def _find_workspace(notices: list[str]) -> tuple[Workspace, bool]:
    """By the link, else by this browser's cookie, else a new one. Also: whether to set the cookie."""
    link, cookie = st.query_params.get(PARAMETER), st.context.cookies.get(COOKIE)
    linked, remembered = (Workspace.find(key) if isinstance(key, str) else None for key in (link, cookie))
    if link and not linked:
        notices.append("The workspace in that link does not exist here, or was deleted.")
    found = linked or remembered
    if _is_own_machine() and not _personal_claim.locked():
        personal = Workspace.personal()
        if found in (None, personal) and _personal_claim.acquire(blocking=False):
            found = personal
    found = found or Workspace.new()
    return found, remembered in (None, found)


def _restore() -> State:
    notices: list[str] = []
    try:
        workspace, is_home = _find_workspace(notices)
        stored = {key: workspace.get(key) for key in (LIST, SETTINGS, DECIMAL_COMMA)}
    except StoreError as error:
        return State(None, first_sample(), store_trouble=str(error))
    assortment, source, settings = None, None, None
    try:
        if content := stored[LIST]:
            assortment, source = documents.read_list(content)
        if content := stored[SETTINGS]:
            settings = documents.read_settings(content)
            if not stored[LIST] and documents.is_first_format(content):
                # That work was on the sample of its day, which was not stored with it.
                assortment = load_sample(SAMPLE_OF_FORMAT_1)
                with suppress(StoreError):
                    workspace.put({LIST: documents.list_bytes(assortment, None)})
    except DmsError as error:
        notices.append(f"Your last work could not be opened. {error}")
    comma = stored[DECIMAL_COMMA] == b"1"
    settings = settings or (PlanSettings() if assortment else settings_for(first_sample(), PlanSettings()))
    return State(workspace, assortment or first_sample(), source, settings, comma, is_home, notices=notices)
