"""What else must the plan respect, and what does each limit cost?"""

import streamlit as st

from dms_core.model import ConflictingLimitsError, UnreachableTargetError
from dms_core.outputs.tables import plan_tables
from dms_core.outputs.text import sentences
from dms_ui.limits import limit_forms
from dms_ui.markdown import plain
from dms_ui.shell import enter
from dms_ui.widgets import answer, show_table

session = enter(__file__)
results = st.container()
limit_forms.list_limits(session)
limit_forms.add_limit(session)

with results:
    try:
        plan = session.plan
    except (ConflictingLimitsError, UnreachableTargetError) as error:
        answer("No plan meets these limits and this target.")
        st.warning(plain(str(error)))
        limit_forms.last_change(None)
    else:
        answer(sentences.limits(plan))
        limit_forms.last_change(plan)
        if plan.limits:
            st.markdown(plain(session.dossier.cost_of_limits() or ""))
            show_table(plan_tables.limits_table(plan), "limits")
            st.caption(
                "A limit binds when the plan would be cheaper without it. Its shadow price says by how much."
            )
        else:
            st.markdown(
                "Add what your company must respect besides. The slider, the frontier and every export"
                " follow."
            )
