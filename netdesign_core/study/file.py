"""A study as one file: a zip of JSON and CSV, described in docs/study-file.md."""

import io
import json
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.design.tau import as_arms
from netdesign_core.effects.analysis.analyze import AnalysisOptions
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.errors import InputError
from netdesign_core.network.limits import MAX_EDGES
from netdesign_core.network.model import Network
from netdesign_core.resources import version
from netdesign_core.study.model import Study
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.tables import Table
from netdesign_core.tables.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

FORMAT = "netdesign study"
FORMAT_VERSION = 1
SUFFIX = ".netdesign"


def save_study(study: Study) -> bytes:
    design, network, table = study.design, study.design.network, study.results
    header = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "written_by": version(),
        "origin": asdict(study.origin),
        "settings": asdict(study.settings),
        "has_results": table is not None,
        "network": {"name": network.name, "directed": network.directed, "notes": network.notes},
        "design": {
            "plan": asdict(design.plan),
            "labelling": design.labelling,
            "notes": design.notes,
            "traces": [_finite(trace) for trace in design.traces],
        },
    }
    units = {
        "ids": network.units.tolist(),
        "arms": design.arms.tolist(),
        "clusters": None if design.clusters is None else design.clusters.tolist(),
        "attributes": network.attributes.to_dict("list"),
    }
    links = pd.DataFrame({"source": network.sources, "target": network.targets})
    if network.weights is not None:
        links["weight"] = network.weights
    members = {
        "study.json": json.dumps(header, indent=1),
        "units.json": json.dumps(units),
        "links.csv": links.to_csv(index=False, lineterminator="\n"),
    }
    if table is not None:
        results = {
            "name": table.name,
            "notes": table.notes,
            "rows": table.frame.index.tolist(),
            "columns": table.frame.to_dict("list"),
        }
        choices = None if study.choices is None else asdict(study.choices)
        members["results.json"] = json.dumps(results | {"choices": choices, "simulated": study.simulated})

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in members.items():
            archive.writestr(
                zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED
            )  # No date: equal studies, equal files.
    return buffer.getvalue()


def _finite(trace: np.ndarray) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in trace.tolist()]


def open_study(data: bytes, name: str) -> Study:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if (
                len(data) > MAX_FILE_BYTES
                or sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES
            ):
                raise InputError("it is past the limits of 200 MB, or 1 GB unpacked.")
            header = json.loads(archive.read("study.json"))
            if header["format"] != FORMAT or header["version"] < 1:
                raise ValueError
            if header["version"] > FORMAT_VERSION:
                raise InputError(
                    f"it was saved by a newer netdesign (format {header['version']}). Update netdesign to"
                    " open it."
                )
            return _study(archive, header)
    except InputError as error:
        raise InputError(f"{name} cannot be opened: {error}") from None
    except Exception:  # Damage can surface as almost any error, from zlib, JSON, pandas or NumPy.
        raise InputError(
            f"{name} is damaged, or is not a study that netdesign saved. Try another copy; a file of links "
            "belongs on the Network page."
        ) from None


def _study(archive: zipfile.ZipFile, header: dict[str, Any]) -> Study:
    stored = {key: _tuples(value) for key, value in header["settings"].items()}
    stored["model"] = OutcomeModel(**{key: _tuples(value) for key, value in stored["model"].items()})
    settings = Settings(**stored)
    units = json.loads(archive.read("units.json"))
    network = _network(archive, header["network"], units).using(
        weights=settings.weights, direction=settings.direction
    )
    arms = as_arms(network, units["arms"], settings.arms)
    labelling = tuple(header["design"]["labelling"])
    clusters = (
        None if units["clusters"] is None else np.array(units["clusters"], np.int32).reshape(network.n_units)
    )
    if len(set(arms)) != settings.arms or sorted(labelling) != list(range(settings.arms)):
        raise ValueError
    traces = tuple(
        np.array(trace, dtype=float).reshape(max(len(trace), 1)) for trace in header["design"]["traces"]
    )
    # The plan is stored too, so that a later change of defaults cannot change what the design says of itself.
    plan = Plan(**{key: _tuples(value) for key, value in header["design"]["plan"].items()})
    if plan.arms != settings.arms:
        raise ValueError
    design = Design(network, plan, arms, labelling, traces, clusters, _texts(header["design"]["notes"]))
    origin = Origin(**{key: _tuples(value) for key, value in header["origin"].items()})
    if not header["has_results"]:
        return Study(origin, settings, design)

    results = json.loads(archive.read("results.json"))
    frame = pd.DataFrame(results["columns"], index=results["rows"], dtype="str")
    table = Table(frame=frame, name=str(results["name"]), notes=_texts(results["notes"]), sheets=())
    choices = None if results["choices"] is None else AnalysisOptions(**results["choices"])
    return Study(origin, settings, design, table, choices, bool(results["simulated"]))


def _network(archive: zipfile.ZipFile, about: dict[str, Any], units: dict[str, Any]) -> Network:
    with archive.open("links.csv") as member:
        types = {"source": np.int32, "target": np.int32, "weight": float}
        links = pd.read_csv(member, dtype=types, nrows=2 * MAX_EDGES + 1)
    ids, weights = _texts(units["ids"]), links.get("weight")
    usable_weights = weights is None or ((weights > 0) & np.isfinite(weights)).all()
    if len(set(ids)) < len(ids) or not usable_weights:
        raise ValueError
    network = Network.from_links(
        ids,
        links["source"],
        links["target"],
        weights,
        directed=bool(about["directed"]),
        attributes=pd.DataFrame(units["attributes"], index=range(len(ids)), dtype="str"),
        name=str(about["name"]),
        notes=_texts(about["notes"]),
    )
    if not network.n_edges:
        raise ValueError
    return network


def _tuples(value: Any) -> Any:
    return tuple(_tuples(item) for item in value) if isinstance(value, list) else value


def _texts(items: list[Any]) -> tuple[str, ...]:
    return tuple(str(item) for item in items)
