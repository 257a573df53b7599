"""What a report costs, against the power calculation that it holds."""

import statistics
import tempfile
import time
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import random_graph, report
from netdesign_core.cache import forget
from netdesign_core.cli import main

DESIGN = ["--method=patches", "--strata=district", "--covariates=score"]


def _write_network(units: int, folder: Path) -> list[str]:
    network, rng = random_graph(units), np.random.default_rng(0)
    links = pd.DataFrame({"source": network.units[network.sources], "target": network.units[network.targets]})
    links.to_csv(folder / "links.csv", index=False)
    columns = {"district": rng.choice(list("ABCDE"), units), "score": rng.normal(size=units).round(3)}
    pd.DataFrame({"unit": network.units} | columns).to_csv(folder / "units.csv", index=False)
    return [str(folder / "links.csv"), f"--units={folder / 'units.csv'}"]


def _processor_seconds(words: list[str]) -> float:
    forget()
    began = time.process_time()
    with redirect_stdout(StringIO()):
        assert main(words) == 0
    return time.process_time() - began


def against_power(_data: Path) -> None:
    """Whole commands with nothing cached, after a small one of each has loaded the code."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for units, repeats in ((500, 1), (5_000, 3), (50_000, 1)):
            study = [*_write_network(units, folder), *DESIGN]
            commands = (["report", *study, f"--out={folder / 'report.html'}"], ["power", *study])
            times = [[_processor_seconds(words) for words in commands] for _ in range(repeats)]
            ours, theirs = (statistics.median(column) for column in zip(*times, strict=True))
            if units > 500:
                report(f"{units:,} units, report against power, in processor time", ours, theirs, 2)
