"""One upload that brings the history of the list in use up to date."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from dms_core.inputs import Settings
from dms_core.inputs.sales import NewSales, preview_new_sales
from dms_core.model import InputError
from dms_core.sheets import File, in_plain_words, unpacked
from dms_core.store import Draft, KeptFile
from dms_core.store.actions import AddSales
from dms_ui.markdown import plain
from dms_ui.products.desk import FILE_TYPES
from dms_ui.products.overview import bullets
from dms_ui.session import Session

_TURN, _PREVIEW = "new-sales-turn", "new-sales-preview"


def uploader(session: Session) -> None:
    """Sales that only add to the history are taken at once. Any others are shown first."""
    products, turn = session.assortment, st.session_state.get(_TURN, 0)
    if not products.has_history:
        st.caption("With a sales history, added under Products, the path follows your seasons.")
        return
    text = f"The latest {products.period}, or the whole export again. Forecast, levels and orders follow."
    upload = st.file_uploader("Add new sales", FILE_TYPES, key=f"new-sales-{turn}", help=text)
    if not upload:
        return
    try:
        new = _preview(session, upload)
    except InputError as error:
        st.error(plain(f"{in_plain_words(str(error))}\nThe list in use has not changed."))
        return
    if new.changes_nothing:
        session.tell(f"The history already holds all the sales in {upload.name}, so nothing has changed.")
    elif not (new.doubts or new.replaces):
        session.catch_up()
        _add(session, upload)
    elif not _ask(session, upload, new):
        return
    st.session_state[_TURN] = turn + 1
    st.rerun()


def _preview(session: Session, upload: UploadedFile) -> NewSales:
    """Remembered, so that a rerun for another reason reads nothing."""
    key = upload.file_id, session.work.products
    if st.session_state.get(_PREVIEW, (None,))[0] != key:
        made_from, files = Draft.from_source(session.source), unpacked(File(upload.name, upload.getvalue()))
        new = preview_new_sales(
            session.assortment, files, made_from.new_sales_settings if made_from else Settings()
        )
        st.session_state[_PREVIEW] = key, new
    remembered: NewSales = st.session_state[_PREVIEW][1]
    return remembered


def _ask(session: Session, upload: UploadedFile, new: NewSales) -> bool:
    """Whether the user has answered."""
    if new.doubts:
        st.warning(f"**Is this right?**\n\n{bullets(list(new.doubts))}")
    st.markdown(
        f"**Nothing is stored yet.** This is what the file would change:\n\n{bullets(list(new.summary))}"
    )
    with st.container(horizontal=True):
        if st.button("Add these sales", type="secondary" if new.doubts else "primary"):
            _add(session, upload)
            return True
        return st.button("Leave them out")


def _add(session: Session, upload: UploadedFile) -> None:
    new, made_from, draft = _preview(session, upload), Draft.from_source(session.source), session.work.draft
    if made_from:
        file = KeptFile.of(upload.name, upload.getvalue(), session.view.keep, uploaded=True)
        # An edit of this list that is under way would otherwise take the new sales away again.
        if (draft.history, draft.new_sales) == (made_from.history, made_from.new_sales) and draft.has_list:
            draft = draft.with_new_sales(file, bool(new.doubts))
        made_from = made_from.with_new_sales(file, bool(new.doubts)).used_as(new.products)
    document = session.view.keep_list(new.products, made_from.to_source() if made_from else None)
    if session.do(AddSales(upload.name, document, draft)):
        session.tell(*new.summary)
