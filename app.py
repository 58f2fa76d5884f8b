"""The dashboard: `streamlit run app.py`, or `dms app`.

Streamlit imports this file once to find the server, and then runs it as `__main__` for every page.
"""

import streamlit as st

if __name__ == "__main__":
    from dms_ui.server import loading

    with loading():
        from dms_ui.shell import run

    run()
else:
    from dms_ui.middleware import MIDDLEWARE
    from dms_ui.server import open_browser

    app = st.App(__file__, middleware=MIDDLEWARE, lifespan=open_browser)
