"""The least that a Streamlit page with a slider and a few charts can do."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
target = st.sidebar.slider("Target", 0, 100, 50)
x = np.arange(101)
charts = int(st.query_params.get("charts", 4))
for place, column in enumerate([*st.columns(2), *st.columns(2)][:charts]):
    figure = go.Figure([go.Scatter(x=x, y=x**2), go.Scatter(x=[target], y=[target**2])], {"height": 340})
    column.plotly_chart(figure, key=f"chart-{place}")
