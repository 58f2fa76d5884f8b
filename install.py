"""Makes `.venv` and installs the planner into it: `python install.py`, or with `--dev` for its tools too.

pip fetches uv, which installs the rest several times faster, from the indexes that pip is set to use.
pip does it all if uv fails, or if pip has a setting that is not passed on here.
"""

from __future__ import annotations  # so that an older Python gets as far as the message

import argparse
import ast
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
_UV = "uv>=0.8,<1"
#: pip's settings, and the variables that tell uv the same. On a command line, a password would show.
_VARIABLES = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_EXTRA_INDEX_URL",
    "find-links": "UV_FIND_LINKS",
    "constraint": "UV_CONSTRAINT",
    "trusted-host": "UV_INSECURE_HOST",
    "cert": "SSL_CERT_FILE",
    "client-cert": "SSL_CLIENT_CERT",
}
#: These change neither what is installed nor where it comes from.
_IDLE = {
    "break-system-packages", "cache-dir", "compile", "config-file", "default-timeout",
    "disable-pip-version-check", "no-cache-dir", "no-color", "no-input", "no-warn-script-location",
    "progress-bar", "quiet", "require-virtualenv", "retries", "root-user-action", "timeout", "verbose",
}  # fmt: skip


def pip_settings(listing: str) -> dict[str, str]:
    """What holds for `pip install`, from the output of `pip config list`."""
    pairs = [line.split("=", 1) for line in listing.splitlines() if "=" in line]
    return {
        key.removeprefix(section): value
        for section in ("global.", "install.", ":env:.")  # each overrides the one before
        for key, text in pairs
        if key.startswith(section) and (value := ast.literal_eval(text))
    }


def uv_variables(settings: dict[str, str]) -> dict[str, str] | None:
    """The environment in which uv chooses as pip would, or None if there is none."""
    if settings.keys() - _VARIABLES.keys() - _IDLE:
        return None
    # pip's way: the best version on any of its indexes, and none from uv's own settings files.
    variables = {"UV_INDEX_STRATEGY": "unsafe-best-match", "UV_NO_CONFIG": "1"}
    for name in settings.keys() & _VARIABLES.keys():
        separator = "," if name == "find-links" else " "
        variables[_VARIABLES[name]] = separator.join(settings[name].split())
    if "no-cache-dir" in settings:
        variables["UV_NO_CACHE"] = "1"
    return variables


def install(folder: Path, wanted: list[str]) -> bool:
    """`wanted` are arguments that both installers understand. Says whether one of them succeeded."""
    venv.create(folder, symlinks=os.name != "nt")
    python = str(folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    # Borrowing this Python's pip saves the seconds that a new one takes to unpack and compile.
    pip = [sys.executable, "-m", "pip", "--python", python]
    if (listing := _output([*pip, "config", "list"])) is None:
        pip = [python, "-m", "pip"]
        if not _run([python, "-m", "ensurepip", "--default-pip"]):
            return False
        listing = _output([*pip, "config", "list"])
    pip += ["install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    uv = [python, "-m", "uv", "pip", "install", "--quiet", "--python", python]
    variables = None if listing is None else uv_variables(pip_settings(listing))
    has_uv = variables and _output([*pip, "--only-binary=:all:", _UV]) is not None
    if not (has_uv and _run([*uv, *wanted], variables)):
        print("Installing with pip, which takes about a minute.", flush=True)
        if not _run([*pip, *wanted]):
            return False
    # Python compiles the few modules in use when it first imports them, unless it may not keep the result.
    if sys.dont_write_bytecode:
        _output([python, "-m", "compileall", "-qq", "-j0", str(folder)])
    return True


def _run(command: list[str], variables: dict[str, str] | None = None) -> bool:
    return subprocess.run(command, env={**os.environ, **(variables or {})}).returncode == 0


def _output(command: list[str]) -> str | None:
    """None if the command fails."""
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    return None if done.returncode else done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dev", action="store_true", help="also install the tools that test and lint")
    extras = "[dev]" if parser.parse_args().dev else ""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or later is needed: make PYTHON=python3.12")
    print("Installing the planner's libraries into .venv. This is needed once.", flush=True)
    os.chdir(ROOT)
    if not install(ROOT / ".venv", ["pip", "--editable", f".{extras}"]):
        sys.exit("The installation failed; the cause is above.")


if __name__ == "__main__":
    main()
