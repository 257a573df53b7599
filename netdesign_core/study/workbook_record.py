"""What a field workbook records of its study: enough to draw it again from the original network file.

Field staff read the workbook, so the record holds no link and no attribute, only digests of them.
"""

import hashlib
import json
from dataclasses import dataclass

from netdesign_core.design.model import Design
from netdesign_core.design.optimize import make_design
from netdesign_core.errors import InputError
from netdesign_core.network.model import Network
from netdesign_core.network.reading import ReadOptions
from netdesign_core.options import as_tuples
from netdesign_core.runner import Runner
from netdesign_core.study.model import StudyRecord
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.tables import Table


def _digest(design: Design) -> str:
    return hashlib.sha256(design.arms.tobytes()).hexdigest()


def write_record(study: StudyRecord, design: Design) -> str:
    network = design.network
    record = {
        "settings": study.settings.changed(
            weights=network.use_weights, direction=network.direction
        ).departures(),
        "reading": dict(study.origin.options) if study.origin.kind == "file" else {},
        "has_plan": study.has_plan,
        "network": network.fingerprint,
        "assignment": _digest(design),
    }
    # Reading a cell tidies its spaces.
    return json.dumps(record, separators=(",", ":")).replace(" ", r"\u0020")


@dataclass(frozen=True)
class WorkbookRecord:
    settings: Settings
    reading: ReadOptions  # How the network's file was read.
    has_plan: bool
    network: str
    assignment: str

    @classmethod
    def of(cls, table: Table) -> "WorkbookRecord | None":
        """None for any other table, and for a record that has been damaged."""
        try:
            stored = json.loads(table.record)
            settings, reading = (
                {name: as_tuples(value) for name, value in stored.pop(part).items()}
                for part in ("settings", "reading")
            )
            return cls(Settings().changed(**settings), ReadOptions(**reading), **stored)
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            return None

    def restore(self, network: Network, origin: Origin, runner: Runner) -> StudyRecord | None:
        """Returns the study, if this network gives the very assignment that was recorded."""
        settings = self.settings
        try:
            network = network.using(weights=settings.weights, direction=settings.direction)
            if network.fingerprint != self.network:
                return None
            design = make_design(network, settings.plan, runner)
        except InputError:
            return None
        if _digest(design) != self.assignment:
            return None
        return StudyRecord(design, network=network, origin=origin, settings=settings, has_plan=self.has_plan)
