"""What one browser tab remembers, and how it finds its workspace."""

import threading
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import streamlit as st

from dms_core.model import Assortment, PlanSettings
from dms_core.outputs import Dossier
from dms_core.samples import DEFAULT_SAMPLE, load_sample
from dms_core.solver import Planner
from dms_core.store import LOOPBACK, StoreError, View, Workspace, serves_one_person
from dms_ui.cookie import COOKIE, keys_in

PARAMETER = "w"
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip")
#: Taken by the first visit to the personal workspace, and never given back while this server runs.
_personal_claim = threading.Lock()


@dataclass
class State:
    view: View
    #: The keys of the workspaces that this browser started or has claimed, the last used first.
    own_keys: list[str] = field(default_factory=list)
    #: Each is shown once: what the user should know, and why something was not done.
    notices: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    #: The planner in use with its key, which other visitors' work must not push out of the shared cache.
    planner: tuple[object, Planner] | None = None
    #: The plan in force, with the settings that it is for.
    dossier: tuple[PlanSettings, Dossier] | None = None

    @property
    def is_guest(self) -> bool:
        """Whether the workspace is somebody else's, opened by its link."""
        return self.view.workspace is not None and self.view.workspace.id not in self.own_keys


def current() -> State:
    if "dms" not in st.session_state:
        st.session_state["dms"] = _first_state()
    state: State = st.session_state["dms"]
    return state


def first_sample() -> Assortment:
    return load_sample(DEFAULT_SAMPLE)


def move_to(workspace: Workspace, notice: str) -> None:
    """Go on in that workspace, as this browser's own. Nothing that a widget held comes along."""
    own_keys = list(dict.fromkeys([workspace.id, *current().own_keys]))
    st.session_state.clear()
    st.session_state["dms"] = State(View(workspace), own_keys, [notice])


def other_own_workspaces() -> list[Workspace]:
    state = current()
    found = (Workspace.find(key) for key in state.own_keys)
    return [each for each in found if each and each != state.view.workspace]


def delete_workspace(old: Workspace) -> None:
    """The tab goes on in another of this browser's own, or else in an empty one."""
    was_personal = is_own_machine() and old == Workspace.personal()
    old.delete()
    if was_personal:
        move_to(Workspace.personal(), "The workspace was deleted.")
    elif others := other_own_workspaces():
        move_to(others[0], "The workspace was deleted. You are back in your own.")
    else:
        move_to(Workspace.new(), "The workspace was deleted.")


def is_own_machine() -> bool:
    headers = st.context.headers
    direct = urlsplit(f"//{headers.get('Host', '')}").hostname in LOOPBACK and not any(
        h in headers for h in _PROXY_HEADERS
    )
    return direct and serves_one_person(st.get_option("server.address"))


def _first_state() -> State:
    """The workspace is found by the link, else by this browser's cookie, else it is a new one."""
    link, own_keys = st.query_params.get(PARAMETER), keys_in(st.context.cookies.get(COOKIE))
    try:
        linked = Workspace.find(link) if isinstance(link, str) else None
        found = linked or next(filter(None, map(Workspace.find, own_keys)), None)
        personal = Workspace.personal() if is_own_machine() else None
        if personal and found in (None, personal) and _personal_claim.acquire(blocking=False):
            found = personal
        found = found or Workspace.new()
    except StoreError as error:
        return State(View(None, str(error)))
    if found != linked or found == personal:
        own_keys = list(dict.fromkeys([found.id, *own_keys]))
    notices = (
        ["The workspace in that link does not exist here, or was deleted."] if link and not linked else []
    )
    return State(View(found), own_keys, notices)
