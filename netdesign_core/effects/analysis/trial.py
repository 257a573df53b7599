"""The Trial type."""

from dataclasses import dataclass, replace

from netdesign_core.design.criteria.precision import Exposed
from netdesign_core.design.model import Design
from netdesign_core.effects.analysis.options import AnalysisOptions
from netdesign_core.effects.outcomes import OutcomeModel, draw_outcomes
from netdesign_core.network.model import Network
from netdesign_core.seeds import stream
from netdesign_core.tables import Table


@dataclass(frozen=True, eq=False)
class Trial:
    """A table of results, the network that they were measured on, and how the arms were assigned.

    That is `design` for a trial that was designed here. Otherwise `options` hold the user's account of it.
    """

    network: Network
    table: Table
    options: AnalysisOptions
    design: Design | None = None
    simulated: bool = False

    def belongs_to(self, network: Network) -> bool:
        """Whether it has the same units and links. Using their weights or directions changes nothing."""
        return network is self.network or network.using().fingerprint == self.network.using().fingerprint

    def on(self, network: Network) -> "Trial":
        """The same results, to be analysed with this network. The design stays only if it still applies."""
        if network is self.network:
            return self
        return replace(self, network=network, design=self.design if self.belongs_to(network) else None)


def simulated_trial(
    design: Design, model: OutcomeModel, arm_names: tuple[str, ...], number: int = 0
) -> Trial:
    """One made-up trial of the design."""
    exposed = Exposed.of(design.network, design.arms[None], design.plan.arms)
    outcomes = draw_outcomes(exposed, model, stream(design.plan.seed, "one trial", number))
    frame = design.to_frame(arm_names).filter(["unit", "arm", "arm_name", "cluster"])
    assert outcomes.baselines is not None
    frame["simulated_baseline"] = outcomes.baselines[0].round(6)
    frame["simulated_outcome"] = outcomes.values[0].round(6)
    options = AnalysisOptions(outcome="simulated_outcome", baseline="simulated_baseline", control="0")
    return Trial(design.network, Table.from_frame(frame, "simulated_outcomes.csv"), options, design, True)
