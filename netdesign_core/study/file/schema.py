"""Today's format, member by member and key by key. Each writer stands beside its reader.

Settings are stored under their declared names, and one that a file lacks takes its default. So a new setting
needs no new version, and a released default may never change. Any other change needs a migration.
"""

from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.arrays import Floats
from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.constraints.eligible import eligible_units
from netdesign_core.design.criteria.tau import as_arms
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.design.rule import Rule
from netdesign_core.effects.analysis.inputs.sheets import kept_sheet, sheets_to_keep
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.plan import AnalysisPlan
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import Caution, InputError, Question
from netdesign_core.network.geometry import Places
from netdesign_core.network.model import Network
from netdesign_core.options import Option, as_tuples, declared, values_of
from netdesign_core.study.file.migrations import Members
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import SETTINGS, Settings
from netdesign_core.tables import Table
from netdesign_core.tables.table import Sheet

Document = dict[str, Any]
_LOST_ROSTER = (
    "An earlier netdesign saved this study without the table of units that its trial was drawn on, so the"
    " trial is analysed as one made elsewhere. Prefer a copy of the study from before that table was"
    " replaced."
)
_PATCH_ROWS = {"order": "order", "starts": "starts", "joins": "joins", "leans": "scores"}  # By stored key.


def to_members(study: StudyRecord) -> Members:
    network, origin, trial = study.network, study.origin, study.trial
    members: Members = {
        "study.json": {
            "origin": {key: value for key, value in asdict(origin).items() if value or key != "later_tables"},
            "settings": {name: study.settings.value(name) for name in SETTINGS},
            "network": {
                "name": network.name,
                "directed": network.directed,
                "notes": _write_notes(network.notes),
            },
            "has_plan": study.has_plan,
            "has_results": trial is not None,
        }
    }
    _write_network(network, "", members)
    if study.design:
        members["design.json"] = _write_design(study.design, "design_", members)
    if trial is not None:
        design = trial.design and _write_design(trial.design, "trial_", members)
        member = design and _shared(design, "trial_", "design.json", members)
        members["results.json"] = _write_trial(trial) | {"design": member}
    return members


def from_members(members: Members) -> StudyRecord:
    header = members["study.json"]
    origin = Origin(**{name: as_tuples(value) for name, value in header["origin"].items()})
    settings = Settings().changed(**_known(header["settings"], SETTINGS))
    network = _read_network(header["network"], members["units.json"], members["links.csv"])
    network = network.using(weights=settings.weights, direction=settings.direction)
    study = StudyRecord(None, network=network, origin=origin, settings=settings, has_plan=header["has_plan"])
    if "design.json" in members or not header["has_results"]:
        study.design = _read_design(members["design.json"], network, members)
        if study.design.plan.arms != settings.arms:
            raise ValueError
    if header["has_results"]:
        study.trial = _read_trial(members["results.json"], study, members)
    return study


def _shared(content: Any, prefix: str, name: str, members: Members) -> str:
    """Returns the name of the member that holds this content, which is added unless it is there already."""
    for other in (name, f"design_{name}"):
        if other in members and (
            members[other] == content if isinstance(content, dict) else content.equals(members[other])
        ):
            return other
    members[prefix + name] = content
    return prefix + name


def _write_design(design: Design, prefix: str, members: Members) -> Document:
    return _write_network(design.network, prefix, members) | {
        # Stored beside the settings, so that no later change of defaults can change what it says of itself.
        "plan": values_of(design.plan),
        "weights": design.network.use_weights,
        "direction": design.network.direction,
        "arms": design.arms.tolist(),
        "clusters": None if design.clusters is None else design.clusters.tolist(),
        "saturations": None if design.saturations is None else _with_nulls(design.saturations),
        "labelling": design.labelling,
        "patches": design.patches and _write_patches(design.patches),
        "notes": _write_notes(design.remarks),
        "traces": [_with_nulls(each) for each in design.traces],
    }


def _with_nulls(values: Floats) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in values.tolist()]


def _read_design(stored: Document, network: Network, members: Members) -> Design:
    if (stored["units"], stored["links"]) != ("units.json", "links.csv"):
        about = {"name": network.name, "directed": stored.get("directed", network.directed), "notes": ()}
        network = _read_network(about, members[stored["units"]], members[stored["links"]])
    network = network.using(weights=stored["weights"], direction=stored["direction"])
    plan = Plan(**_known(stored["plan"], declared(Plan)))
    arms, labelling = as_arms(network, stored["arms"], plan.arms), tuple(stored["labelling"])
    eligible = eligible_units(network, plan.eligible)
    if len(set(arms[eligible])) != plan.arms or sorted(labelling) != list(range(plan.arms)):
        raise ValueError
    clusters, saturations = stored["clusters"], stored.get("saturations")
    if saturations is not None:
        saturations = np.array(saturations, dtype=float).reshape(network.n_units)
    drawn = set() if saturations is None else set(saturations[eligible].tolist())
    if arms[~eligible].any() or drawn != set(plan.saturations or ()):
        raise ValueError
    return Design(
        network,
        plan,
        arms,
        labelling,
        traces=tuple(np.array(trace, dtype=float).reshape(max(len(trace), 1)) for trace in stored["traces"]),
        clusters=None if clusters is None else np.array(clusters, np.int32).reshape(network.n_units),
        remarks=_read_notes(stored["notes"]),
        known_rule=_read_patches(stored["patches"], network, plan)
        if METHODS[plan.method].chooses_clusters
        else None,
        saturations=saturations,
    )


def _write_patches(patches: BalancedClusters) -> Document:
    rows = {key: getattr(patches, name).tolist() for key, name in _PATCH_ROWS.items()}
    return {"size": patches.size, "paired": patches.paired, "purity": patches.purity} | rows


def _read_patches(stored: Document, network: Network, plan: Plan) -> Rule:
    rows = {name: np.array(stored[key], np.int32) for key, name in _PATCH_ROWS.items()}
    patches = BalancedClusters(int(stored["size"]), bool(stored["paired"]), float(stored["purity"]), **rows)
    rule = Rule.of(network, plan, patches)
    if not patches.fits(rule.in_trial.constraints.stratum_of_each):
        raise ValueError
    return rule


def _write_trial(trial: Trial) -> Document:
    table = trial.table
    return {
        "name": table.name,
        **_write_table(table),
        "record": table.record,
        "sheets": [
            {"label": sheet.label, "hidden": sheet.hidden, "table": own and _write_table(own)}
            for sheet, own in sheets_to_keep(table, trial.options).items()
        ],
        "options": values_of(trial.options),
        "simulated": trial.simulated,
        "plan": trial.plan and asdict(trial.plan),
        "arm_names": trial.arm_names,
    }


def _write_table(table: Table) -> Document:
    return {
        "notes": _write_notes(table.notes),
        "rows": table.frame.index.tolist(),
        "columns": table.frame.to_dict("list"),
    }


def _read_table(stored: Document, name: str) -> Table:
    frame = pd.DataFrame(stored["columns"], index=stored["rows"], dtype="str")
    return Table(frame, name, _read_notes(stored["notes"]))


def _read_sheet(stored: Document, name: str) -> Sheet:
    table = stored["table"] and _read_table(stored["table"], name)
    return kept_sheet(str(stored["label"]), bool(stored["hidden"]), table)


def _read_trial(stored: Document, study: StudyRecord, members: Members) -> Trial:
    table, member = _read_table(stored, str(stored["name"])), stored["design"]
    design = study.design if member == "design.json" else None
    if member and not design:
        try:
            design = _read_design(members[member], study.network, members)
            Rule.of(design.network, design.plan)
        except ValueError:
            if not members[member].get("may_not_fit"):
                raise
            design, table = None, replace(table, notes=(Caution(_LOST_ROSTER), *table.notes))
    sheets = tuple(_read_sheet(each, table.name) for each in stored.get("sheets", ()))
    return Trial(
        study.network,
        replace(table, record=str(stored["record"]), sheets=sheets),
        AnalysisOptions(**_known(stored["options"], declared(AnalysisOptions))),
        design,
        bool(stored["simulated"]),
        stored["plan"] and AnalysisPlan(**{name: as_tuples(value) for name, value in stored["plan"].items()}),
        _texts(stored["arm_names"]),
    )


def _write_network(network: Network, prefix: str, members: Members) -> Document:
    units: Document = {"ids": network.units.tolist(), "attributes": network.attributes.to_dict("list")}
    if places := network.places:
        units["places"] = {"positions": _with_nulls(places.positions.ravel()), "unit": places.unit}
    links = pd.DataFrame({"source": network.sources, "target": network.targets})
    if network.weights is not None:
        links["weight"] = network.weights
    return {
        "units": _shared(units, prefix, "units.json", members),
        "links": _shared(links, prefix, "links.csv", members),
        "directed": network.directed,
    }


def _read_network(about: Document, units: Document, links: pd.DataFrame) -> Network:
    ids, weights = _texts(units["ids"]), links.get("weight")
    usable_weights = weights is None or ((weights > 0) & np.isfinite(weights)).all()
    if len(set(ids)) < len(ids) or not usable_weights:
        raise ValueError
    return Network.from_links(
        ids,
        links["source"],
        links["target"],
        weights,
        directed=bool(about["directed"]),
        attributes=pd.DataFrame(units["attributes"], index=range(len(ids)), dtype="str"),
        name=str(about["name"]),
        notes=_read_notes(about["notes"]),
        places=_read_places(units["places"], len(ids)) if "places" in units else None,
    )


def _read_places(stored: Document, size: int) -> Places:
    positions = np.array(stored["positions"], dtype=float).reshape(size, 2)
    if np.isinf(positions).any() or stored["unit"] not in ("", "km"):
        raise ValueError
    return Places(positions, stored["unit"])


def _write_notes(notes: Iterable[str]) -> list[Any]:
    return [
        {"kind": type(note).__name__, "doubt": note.doubt, "text": str(note), "answers": note.answers}
        if isinstance(note, Question | Caution)
        else note
        for note in notes
    ]


def _read_notes(stored: list[Any]) -> tuple[str, ...]:
    return tuple(_read_doubt(note) if isinstance(note, dict) else str(note) for note in stored)


def _read_doubt(stored: Document) -> str:
    answers = tuple(
        (str(label), {name: as_tuples(value) for name, value in options.items()})
        for label, options in stored["answers"]
    )
    cure = stored["text"].removeprefix(stored["doubt"]).strip()
    return {"Question": Question, "Caution": Caution}[stored["kind"]](stored["doubt"], cure, answers)


def _known(stored: Document, options: dict[str, Option]) -> Document:
    if unknown := sorted(stored.keys() - options.keys()):
        raise InputError(
            f'it uses "{unknown[0]}", a setting of a newer netdesign. Update netdesign to open it.'
        )
    return {name: as_tuples(value) for name, value in stored.items()}


def _texts(items: list[Any]) -> tuple[str, ...]:
    return tuple(str(item) for item in items)
