"""Which option do we take?"""

import streamlit as st

from dms_ui.scenarios import path_over_years, saved_scenarios, workspace_panel
from dms_ui.shell import enter

session = enter(__file__)
opening = st.container()
saved, path, workspace = st.tabs(
    ["Saved scenarios", "A path over years", "Your workspace"], key="part", on_change="rerun"
)
if saved.open:
    with saved:
        saved_scenarios.show(session, opening)
if path.open:
    with path:
        path_over_years.show(session, opening)
if workspace.open:
    with workspace:
        workspace_panel.show(session, opening)
