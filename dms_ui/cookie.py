"""The cookie by which a browser knows its own workspaces, and finds the last of them again.

A page cannot send a header, so a script sets the cookie. Safari drops such a cookie after seven days, but
keeps one that came from the server. So the script then asks the server to set the same cookie again.
"""

import re

COOKIE, RENEW_HEADER = "dms_workspace", "x-dms-renew-cookie"
#: The value is the workspaces' keys, one after another, the one that was used last first.
_KEY, _MOST_KEYS = "[0-9a-f]{32}", 20
_ATTRIBUTES = "; max-age=31536000; path=/; samesite=lax"


def keys_in(value: object) -> list[str]:
    return re.findall(_KEY, value)[:_MOST_KEYS] if isinstance(value, str) else []


def cookie_line(value: str) -> str:
    return f"{COOKIE}={value}{_ATTRIBUTES}"


def cookie_script(key: str) -> str:
    """Puts `key` first. The browser adds the others, since another tab may have added one.

    Where a proxy drops the header, the request only fetches the page, and the script's cookie stays.
    """
    return f"""{{
        const value = document.cookie.match(/(?:^|; ){COOKIE}=(\\w*)/)?.[1] ?? '';
        const others = (value.match(/{_KEY}/g) ?? []).filter((each) => each !== '{key}');
        document.cookie = '{COOKIE}={key}' + others.slice(0, {_MOST_KEYS - 1}).join('') + '{_ATTRIBUTES}'
            + (location.protocol === 'https:' ? '; secure' : '');
        fetch(location.pathname, {{cache: 'no-store', headers: {{'{RENEW_HEADER}': location.protocol}}}})
            .catch(() => {{}});
    }}"""
