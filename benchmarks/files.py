"""Large files."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import medians, report
from netdesign_core import InputError, read_network

# A child's peak counts what its parent held at the fork, so a small process stands in between.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def _edge_list(folder: str, units: int, prefix: str = "") -> Path:
    """Five edges a unit, in no order."""
    frame = pd.DataFrame(
        np.random.default_rng(0).integers(units, size=(5 * units, 2)), columns=["source", "target"]
    )
    path = Path(folder, f"{prefix}{units}.csv")
    (prefix + frame.astype("str") if prefix else frame).to_csv(path, index=False)
    return path


def reading(_: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for what, prefix in (("numbers", ""), ("text", "user")):
            path = _edge_list(folder, 10**6, prefix)
            ours, theirs = medians(partial(read_network, path), partial(pd.read_csv, path))
            report(f"5 million edges, ids as {what}, against pandas.read_csv", ours, theirs)


def _places(count: int) -> bytes:
    """About two places a square kilometre, on the equator."""
    degrees = np.random.default_rng(0).uniform(0, np.sqrt(count / 2) / 111.2, (count, 2))
    return pd.DataFrame(degrees.round(6), columns=["latitude", "longitude"]).to_csv(index_label="id").encode()


def places(_: Path) -> None:
    many, few = _places(100_000), _places(10_000)

    def refuse() -> None:
        try:
            read_network(many, radius=100)
        except InputError:
            return
        raise AssertionError("A radius of 100 km was accepted.")

    large, small, refusal = medians(
        partial(read_network, many, radius=1.5), partial(read_network, few, radius=1.5), refuse
    )
    report("100,000 places with 14 neighbours each, against 10,000", large, small, 15)
    report("refusing a radius of 100 km, against reading with 1.5 km", refusal, large)


def scaling(_: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        peaks = []

        def design(path: Path) -> None:
            command = [
                sys.executable,
                "-m",
                "netdesign_core",
                "design",
                str(path),
                "--out",
                f"{folder}/out.csv",
            ]
            peaks.append(int(subprocess.check_output([sys.executable, "-c", _PEAK, *command])) * 1024 / 1e9)

        large, small = medians(
            *(partial(design, _edge_list(folder, units)) for units in (10**6, 10**5)), repeats=3
        )
        report("netdesign design on a million units, against a tenth", large, small, 15)
        print(f"  peak memory {max(peaks):.2f} GB (under 1.5: {'met' if max(peaks) < 1.5 else 'MISSED'})")
