"""The dashboard: `streamlit run app.py`, or `dms app`."""

from dms_ui.shell import run

run()
