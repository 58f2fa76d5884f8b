"""One upload that brings the history of the list in use up to date."""

from dataclasses import replace

import streamlit as st

from dms_core.inputs import Settings
from dms_core.inputs.sales import with_new_sales
from dms_core.model import InputError
from dms_core.sheets import File, in_plain_words, unpacked
from dms_core.store import Draft, KeptFile
from dms_ui.markdown import plain
from dms_ui.products.desk import FILE_TYPES, Desk
from dms_ui.session import Session
from dms_ui.state import current

_TURN = "new-sales-turn"


def uploader(session: Session) -> None:
    products, turn = session.assortment, st.session_state.get(_TURN, 0)
    if not products.has_history:
        st.caption("With a sales history, added under Products, the path follows your seasons.")
        return
    text = (
        f"The latest {products.period}, or the whole export again. Forecast, levels and orders follow at"
        " once."
    )
    upload = st.file_uploader("Add new sales", FILE_TYPES, key=f"new-sales-{turn}", help=text)
    if not upload:
        return
    draft = Draft.from_source(session.source)
    try:
        files = unpacked(File(upload.name, upload.getvalue()))
        longer = with_new_sales(products, files, draft.settings if draft else Settings())
    except InputError as error:
        st.error(plain(f"{in_plain_words(str(error))}\nThe list in use has not changed."))
        return
    if draft:
        file = KeptFile.of(upload.name, upload.getvalue(), Desk(session).keep, uploaded=True)
        draft = replace(draft, new_sales=(*draft.new_sales, file))
    said = [note for note in longer.notes if note not in products.notes] or longer.notes[-1:]
    reminder = " Bring the emission so far up to date too." if session.settings.year else ""
    current().notices.append(" ".join(said) + reminder)
    st.session_state[_TURN] = turn + 1
    session.use(longer, draft.to_source() if draft else None, session.all_settings)
