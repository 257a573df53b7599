"""The Study type."""

from dataclasses import dataclass

from netdesign_core.design.model import Design
from netdesign_core.effects.analysis.analyze import AnalysisOptions
from netdesign_core.study.origin import Origin
from netdesign_core.study.settings import Settings
from netdesign_core.tables import Table


@dataclass(frozen=True, eq=False)
class Study:
    """The design carries the network. `results` are the trial's, and `choices` say how to analyse them."""

    origin: Origin
    settings: Settings
    design: Design
    results: Table | None = None
    choices: AnalysisOptions | None = None
    simulated: bool = False
