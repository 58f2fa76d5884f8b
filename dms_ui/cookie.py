"""The cookie by which a browser finds its workspace again.

A page cannot send a header, so a script sets the cookie. Safari drops such a cookie after seven days, but
keeps one that came from the server. So the script then asks the server to set the same cookie again.
"""

COOKIE, RENEW_HEADER = "dms_workspace", "x-dms-renew-cookie"


def cookie_line(key: str) -> str:
    return f"{COOKIE}={key}; max-age=31536000; path=/; samesite=lax"


def cookie_script(key: str) -> str:
    """Where a proxy drops the header, the request only fetches the page, and the script's cookie stays."""
    return (
        f"document.cookie = '{cookie_line(key)}' + (location.protocol === 'https:' ? '; secure' : '');"
        f"fetch(location.pathname, {{cache: 'no-store', headers: {{'{RENEW_HEADER}': location.protocol}}}})"
        ".catch(() => {});"
    )
