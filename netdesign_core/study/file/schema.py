"""Today's format, member by member and key by key. Each writer stands beside its reader.

Settings are stored under their declared names, and one that a file lacks takes its default. So a new setting
needs no new version, and a released default may never change. Any other change needs a migration.
"""

from typing import Any

import numpy as np
import pandas as pd

from netdesign_core.design.clusters import BalancedClusters
from netdesign_core.design.criteria.tau import as_arms
from netdesign_core.design.model import Design
from netdesign_core.design.plan import Plan
from netdesign_core.design.rule import Rule
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.options import Option, as_tuples, declared, values_of
from netdesign_core.study.file.migrations import Members
from netdesign_core.study.model import Study
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import SETTINGS, Settings
from netdesign_core.tables import Table

Document = dict[str, Any]
_PATCH_ROWS = ("order", "starts", "joins", "leans")


def to_members(study: Study) -> Members:
    network, origin, trial = study.design.network, study.origin, study.trial
    links = pd.DataFrame({"source": network.sources, "target": network.targets})
    members = {
        "study.json": {
            "origin": {
                "kind": origin.kind,
                "name": origin.name,
                "options": origin.options,
                "units_file": origin.units_file,
                "units_options": origin.units_options,
            },
            "settings": {name: study.settings.value(name) for name in SETTINGS},
            "network": {"name": network.name, "directed": network.directed, "notes": network.notes},
            "has_results": trial is not None,
        },
        "units.json": {"ids": network.units.tolist(), "attributes": network.attributes.to_dict("list")},
        "links.csv": links if network.weights is None else links.assign(weight=network.weights),
        "design.json": _write_design(study.design),
    }
    if trial is not None:
        design = trial.design and _write_design(trial.design)
        member = design and ("design.json" if design == members["design.json"] else "trial_design.json")
        members["results.json"] = _write_trial(trial) | {"design": member}
        if member:
            members[str(member)] = design
    return members


def from_members(members: Members) -> Study:
    header, about = members["study.json"], members["study.json"]["origin"]
    origin = Origin(
        about["kind"],
        about["name"],
        as_tuples(about["options"]),
        about["units_file"],
        as_tuples(about.get("units_options", ())),
    )
    settings = Settings().changed(**_known(header["settings"], SETTINGS))
    network = _read_network(header["network"], members["units.json"], members["links.csv"])
    network = network.using(weights=settings.weights, direction=settings.direction)
    design = _read_design(members["design.json"], network)
    if design.plan.arms != settings.arms:
        raise ValueError
    if not header["has_results"]:
        return Study(origin, settings, design)
    member = members["results.json"]["design"]
    used = design if member == "design.json" else member and _read_design(members[member], network)
    return Study(origin, settings, design, _read_trial(members["results.json"], network, used))


def _write_design(design: Design) -> Document:
    return {
        # Stored beside the settings, so that no later change of defaults can change what it says of itself.
        "plan": values_of(design.plan),
        "weights": design.network.use_weights,
        "direction": design.network.direction,
        "arms": design.arms.tolist(),
        "clusters": None if design.clusters is None else design.clusters.tolist(),
        "labelling": design.labelling,
        "patches": design.patches and _write_patches(design.patches),
        "notes": design.remarks,
        "traces": [
            [value if np.isfinite(value) else None for value in each.tolist()] for each in design.traces
        ],
    }


def _read_design(stored: Document, network: Network) -> Design:
    network = network.using(weights=stored["weights"], direction=stored["direction"])
    plan = Plan(**_known(stored["plan"], declared(Plan)))
    arms, labelling = as_arms(network, stored["arms"], plan.arms), tuple(stored["labelling"])
    if len(set(arms)) != plan.arms or sorted(labelling) != list(range(plan.arms)):
        raise ValueError
    clusters = stored["clusters"]
    return Design(
        network,
        plan,
        arms,
        labelling,
        traces=tuple(np.array(trace, dtype=float).reshape(max(len(trace), 1)) for trace in stored["traces"]),
        clusters=None if clusters is None else np.array(clusters, np.int32).reshape(network.n_units),
        remarks=_texts(stored["notes"]),
        known_rule=_read_patches(stored["patches"], network, plan) if plan.method == "patches" else None,
    )


def _write_patches(patches: BalancedClusters) -> Document:
    rows = {name: getattr(patches, name).tolist() for name in _PATCH_ROWS}
    return {"size": patches.size, "paired": patches.paired, "purity": patches.purity} | rows


def _read_patches(stored: Document, network: Network, plan: Plan) -> Rule:
    rows = {name: np.array(stored[name], np.int32) for name in _PATCH_ROWS}
    patches = BalancedClusters(int(stored["size"]), bool(stored["paired"]), float(stored["purity"]), **rows)
    rule = Rule.of(network, plan, patches)
    if not patches.fits(rule.constraints.stratum_of_each):
        raise ValueError
    return rule


def _write_trial(trial: Trial) -> Document:
    table = trial.table
    return {
        "name": table.name,
        "notes": table.notes,
        "rows": table.frame.index.tolist(),
        "columns": table.frame.to_dict("list"),
        "options": values_of(trial.options),
        "simulated": trial.simulated,
    }


def _read_trial(stored: Document, network: Network, design: Design | None) -> Trial:
    frame = pd.DataFrame(stored["columns"], index=stored["rows"], dtype="str")
    table = Table(frame=frame, name=str(stored["name"]), notes=_texts(stored["notes"]))
    options = AnalysisOptions(**_known(stored["options"], declared(AnalysisOptions)))
    return Trial(network, table, options, design, bool(stored["simulated"]))


def _read_network(about: Document, units: Document, links: pd.DataFrame) -> Network:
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


def _known(stored: Document, options: dict[str, Option]) -> Document:
    if unknown := sorted(stored.keys() - options.keys()):
        raise InputError(
            f'it uses "{unknown[0]}", a setting of a newer netdesign. Update netdesign to open it.'
        )
    return {name: as_tuples(value) for name, value in stored.items()}


def _texts(items: list[Any]) -> tuple[str, ...]:
    return tuple(str(item) for item in items)
