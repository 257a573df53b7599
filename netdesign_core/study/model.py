"""The Study type."""

from dataclasses import dataclass

from netdesign_core.design.model import Design
from netdesign_core.effects.analysis.trial import Trial
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings


@dataclass(frozen=True, eq=False)
class Study:
    """The design carries the network. The trial is on that network, but may have had another design."""

    origin: Origin
    settings: Settings
    design: Design
    trial: Trial | None = None
