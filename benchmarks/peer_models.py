"""Runs in the peer's environment: a job's file in, each model's forecasts out, as JSON."""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
from statsforecast.models import MSTL, AutoETS


def main(job: dict) -> None:
    warnings.simplefilter("ignore")
    sales, year, window = np.array(job["sales"]), job["year"], job["window"]
    found = {}
    for model in (AutoETS(season_length=year), MSTL(season_length=year)):
        found[type(model).__name__] = [
            [float(np.maximum(model.forecast(row[:origin], window)["mean"], 0).sum()) for row in sales]
            for origin in job["origins"]
        ]
    print(json.dumps(found))


if __name__ == "__main__":
    main(json.loads(Path(sys.argv[1]).read_text()))
