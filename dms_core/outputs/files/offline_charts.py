"""Charts as one HTML file that opens offline."""

import html
from collections.abc import Iterable, Sequence

import plotly.io as pio
from plotly.offline import get_plotlyjs

from dms_core.outputs.charts import Chart

_STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;margin:2rem auto;padding:0 1rem;max-width:90rem;color:#222}"
    "main{display:grid;gap:1.5rem;grid-template-columns:repeat(auto-fill,minmax(min(26rem,100%),1fr))}"
    "figure{margin:0;min-width:0;break-inside:avoid}figcaption{font-weight:600;min-height:3em}"
)


def chart_page(title: str, paragraphs: Iterable[str], charts: Sequence[Chart]) -> bytes:
    """`title` and `paragraphs` are plain text."""
    figures = []
    for chart in charts:
        figure = chart.with_layout(template=pio.templates["simple_white"].to_plotly_json())
        plot = pio.to_html(
            figure,
            config={"displayModeBar": False},
            include_plotlyjs=False,
            full_html=False,
            validate=False,
            div_id=chart.name,
        )
        figures.append(f"<figure><figcaption>{html.escape(chart.title)}</figcaption>{plot}</figure>")
    text = "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in paragraphs)
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{html.escape(title)}</title><style>{_STYLE}</style><script>{get_plotlyjs()}</script></head>"
        f"<body><h1>{html.escape(title)}</h1>{text}<main>{''.join(figures)}</main></body></html>\n"
    ).encode(errors="replace")
