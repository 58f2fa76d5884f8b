"""Why believe it?"""

import streamlit as st

from dms_core.outputs.charts import product_charts
from dms_core.outputs.text import sentences, summary
from dms_ui import help_texts
from dms_ui.markdown import plain
from dms_ui.shell import enter
from dms_ui.widgets import answer, show_chart

#: From a cold start every product is in the master, which takes seconds on a longer list.
MOST_PRODUCTS_FOR_COLD_START = 300

session = enter(__file__)
dossier = session.dossier
plan, period = dossier.outcome.plan, session.assortment.period

*details, claim = summary.accuracy(dossier.outcome)
answer(claim)
st.markdown(" ".join([*details, "The Stress test page checks the plan by following it period by period."]))
FORECAST = """
#### How the levels follow a forecast

Each level is the forecast of demand until the next order by its mode could arrive, plus a margin times that
forecast's error. The forecast blends quick and slow averages of past sales, each with the season of the
whole list, of the product's category or its own. Where the past shows no sure gain over a plain average,
the plain average is used. Your own forecast, where you give one, takes its place.

A pair of margins plays the part of $Δ$. What each pair costs and sends fast comes from replaying your past
sales, pooled over products whose forecasts are about as good.
"""
TERMS = """
A slow order that is due is raised to its minimum, and every order is rounded up to whole packs. A late
shipment counts in the first step only once it will really arrive within the fast lead time. The levels are
chosen with all that in the simulation.
"""
TIMETABLES = """
With **production time** the two steps swap. A purchase order tops everything up to the slow level. When its
goods are ready, so many fly as the fast level asks for, and the rest goes by the slow mode. With an **order
cycle**, the slow level is topped up only in order periods, and in a **closure** nothing is made or leaves.
Each level covers demand until the next chance to act, so stock builds up before a closure by itself.
"""
st.markdown(f"""
#### The rule that each product follows
Every {period}, after shipments have arrived:

1. Count the stock, less backlog, plus what arrives within the fast lead time. If that is below the
   **fast level** ($S_f$), order the difference by the fast mode.
2. Count everything, the new fast order too. If that is below the **slow level** ($S_s$), order the
   difference by the slow mode.
{TERMS if plan.assortment.has_terms else ""}
{TIMETABLES if plan.assortment.has_timetables else ""}
The slow mode carries the usual demand and the fast mode catches the peaks. The distance between the two
levels, $Δ = S_s − S_f$, decides how much goes fast. This is the *dual-index policy*. With **Cap each slow
order** in the sidebar, no slow order exceeds a set size, which saves more the longer the slow mode takes.
{FORECAST if plan.products.follows_forecast else ""}
#### How the plan is found

Each product is simulated once, for many rules on the same demand. That gives its trade-off between
cost and emission, whatever the target, which is why the slider answers at once.

*Column generation* then picks one rule a product. A linear program finds the cheapest mix of the rules that
it has seen and puts a price on carbon ($η$). Each product answers with its best rule at that price. This
repeats until no product has a better one, which proves a lower bound on cost. An integer program makes
the final choice.
""")

if plan.trace:
    st.markdown(plain(sentences.convergence(plan)))
    if len(plan.assortment) <= MOST_PRODUCTS_FOR_COLD_START:
        cold = dossier.planner.solve(plan.target, cold_start=True)
        st.markdown(plain(sentences.cold_start(cold)))
        show_chart(product_charts.convergence_chart(cold), help_texts.CHARTS["convergence"])
elif plan.target.kind.is_share:
    st.markdown(
        "Your target is a share by weight, so the price $η$ is put on that weight in the place of carbon."
    )
else:
    st.markdown(
        "Your carbon price takes the place of $η$, so each product simply takes its best rule at that price."
    )

st.markdown("#### What the model leaves out")
st.markdown("\n".join(f"- {text}" for text in summary.limits_of_the_model(plan)))
st.markdown("#### What this plan assumes")
st.markdown(help_texts.listed(summary.assumptions(dossier.planner, dossier.approach)))
st.caption(
    "Method: Drent, Moradi and Arts, *Efficient Emission Reduction Through Dynamic Supply Mode Selection*"
    " (arXiv 2207.11099). Capped slow orders: Sun and Van Mieghem, *Robust Dual Sourcing Inventory"
    " Management* (2019)."
)
