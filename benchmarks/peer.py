"""The forecast's error beside statsforecast's. That needs pandas below 3, and so its own environment."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.histories import real_years
from benchmarks.timing import Row
from dms_core.forecast import prospect_of
from dms_core.model import as_of

_HOME = Path(__file__).resolve().parents[1] / ".venv-peer"
_ORIGINS = 12


def measure() -> Iterator[Row]:
    """Over the slow lead time and one period, from origins across the last year. Both refit at each."""
    for name, products in real_years().items():
        year, window, sales = products.period.per_year, int(products.slow_lead_time[0]) + 1, products.history
        origins = np.unique(
            np.linspace(products.past_periods - year, products.past_periods - window, _ORIGINS).astype(int)
        )
        real = np.array([sales[:, origin : origin + window].sum(axis=1) for origin in origins])
        ours = [prospect_of(as_of(products, origin)).coming().slow.demand[:, 0] for origin in origins]
        job = {"sales": sales.tolist(), "origins": origins.tolist(), "window": window, "year": year}
        errors = {
            model: np.abs(np.array(each) - real).sum() / real.sum()
            for model, each in ({"ours": ours} | _peer(job)).items()
        }
        said = ", ".join(f"{model} {error:.1%}" for model, error in errors.items())
        yield Row(
            f"{name}: absolute error over demand",
            said,
            "ours the least",
            errors["ours"] <= min(errors.values()),
        )


def _peer(job: dict[str, object]) -> dict[str, list]:
    python = _HOME / "bin" / "python"
    if not (_HOME / ".ready").exists():
        subprocess.run([sys.executable, "-m", "venv", _HOME], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "statsforecast==2.1.1"], check=True)
        (_HOME / ".ready").touch()
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "job.json").write_text(json.dumps(job))
        return dict(
            json.loads(subprocess.check_output([python, Path(__file__).with_name("peer_models.py"), path]))
        )
