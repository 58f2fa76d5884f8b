"""Keeps Streamlit from calling out."""

from streamlit import net_util


def stay_offline() -> None:
    """Streamlit asks a public service for this machine's address when a page from elsewhere connects."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
