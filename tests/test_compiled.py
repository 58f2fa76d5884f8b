"""After an update, no code that was compiled before it runs."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
COMPILED = "from dms_core.compiled import compiled\n"
#: Each result rests on one other file, in one of the ways in which the package's own modules do.
PACKAGE = {
    "__init__.py": "",
    "values/__init__.py": (
        "from typing import TYPE_CHECKING\nfrom dms_core.lazy import on_first_use\nif TYPE_CHECKING:\n"
        "    from toy.values.derived import TWICE\n    from toy.values.other import OTHER\n"
        "__getattr__ = on_first_use(__name__, __file__)\n"
    ),
    "values/base.py": "BASE = 1\n",
    "values/derived.py": "from .base import BASE\nTWICE = 2 * BASE\n",
    "values/other.py": "OTHER = 1\n",
    "cells.py": "PLACE = 1\n",
    "far.py": f"{COMPILED}@compiled\ndef far():\n    return 1\n",
    "near.py": f"{COMPILED}from toy.far import far\n@compiled\ndef near():\n    return far()\n",
    "by_callee.py": f"{COMPILED}from toy.near import near\n@compiled\ndef result():\n    return near()\n",
    "by_module.py": f"{COMPILED}from toy import cells\n@compiled\ndef result():\n    return cells.PLACE\n",
    "by_constant.py": (
        f"{COMPILED}from toy.values import (  # (a comment)\n    TWICE as FACTOR,\n)\n"
        "@compiled\ndef result():\n    return FACTOR\n"
    ),
}
SCRIPT = """
from toy import by_callee, by_constant, by_module
functions = [each.result for each in (by_callee, by_constant, by_module)]
print(*(each() for each in functions), sum(len(each.stats.cache_hits) for each in functions))
"""


def test_a_change_at_any_depth_is_compiled_and_nothing_else_is(tmp_path):
    package = tmp_path / "toy"
    (package / "values").mkdir(parents=True)
    for name, code in PACKAGE.items():
        (package / name).write_text(code)

    def results_and_cache_hits():
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        printed = subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], cwd=ROOT, env=environment)
        return [int(word) for word in printed.split()]

    def cached():
        return sorted((tmp_path / "cache").rglob("*.nb?"))

    assert results_and_cache_hits() == [1, 2, 1, 0]
    before = cached()
    before[0].with_name("deleted_module.result-3.py311.nbi").touch()
    for name in ("far.py", "values/base.py", "cells.py"):
        (package / name).write_text(PACKAGE[name].replace("1", "7"))
    assert results_and_cache_hits() == [7, 14, 7, 0]
    assert len(cached()) == len(before) and not set(cached()) & set(before)
    (package / "values/other.py").write_text("OTHER = 7\n")
    assert results_and_cache_hits() == [7, 14, 7, 3]
