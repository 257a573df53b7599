"""What the user has chosen."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from netdesign_core.design.constraints.eligible import NOT_IN_TRIAL
from netdesign_core.design.criteria.intraclass import USUAL_ICC, are_generated, links_only_repeat
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, EXPOSURES
from netdesign_core.design.diagnostics.recommend import groups_in
from netdesign_core.design.draws import MAX_REPLICATES
from netdesign_core.design.methods import METHODS
from netdesign_core.design.model import default_arm_names
from netdesign_core.design.plan import DesignOptions, Plan, make_plan
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.scenario import Scenario
from netdesign_core.errors import InputError
from netdesign_core.network.model import DIRECTIONS, Network
from netdesign_core.options import (
    Choice,
    ColumnNames,
    Switch,
    Texts,
    Whole,
    changed_values,
    declared,
    option,
    values_of,
)

MAX_NAME_LENGTH = 60


@dataclass(frozen=True)
class Settings(DesignOptions):
    """The design's options, and then all the rest."""

    names: tuple[str, ...] = option(
        (), Texts(), "Arm names", "The arms' names, control first. A blank one takes the default."
    )
    outcome: tuple[str, ...] = option(
        (),
        ColumnNames(),
        "Planned outcomes",
        "What you will measure, with the primary outcome first. The field workbook gets a column for each.",
        private=True,
    )
    exposure: str = option(
        DEFAULT_EXPOSURE,
        Choice(EXPOSURES),
        "Planned exposure",
        "What the analysis will take the spillover to grow with. It does not change the assignment.",
    )
    replicates: int = option(
        100,
        Whole(2, MAX_REPLICATES, 50),
        "Replicates",
        "How many times each design is drawn, and each trial simulated, for the comparisons.",
        subject="The number of replicates",
    )
    weights: bool = option(
        False,
        Switch(),
        "Use the links' weights",
        "With weights on, a link twice as strong carries twice the spillover.",
        subject="The use of weights",
        private=True,
    )
    direction: str = option(
        "ignore",
        Choice(DIRECTIONS),
        "Direction",
        "What a link from A to B means. With directions on, influence runs only one way along each link.",
        private=True,
    )
    model: OutcomeModel = field(default_factory=OutcomeModel)
    question: PowerOptions = field(default_factory=PowerOptions)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("direct", "spillover"):
            self.model.by_arm(name, self.plan.arms - 1)
        if any(len(name) > MAX_NAME_LENGTH for name in self.names):
            raise InputError(f"An arm's name can have up to {MAX_NAME_LENGTH} characters. Shorten it.")
        outcomes = [name.strip().casefold() for name in self.outcome]
        if len(set(outcomes) - {"", "unit", "arm", "arm_name", "attended"}) < len(outcomes):
            raise InputError(
                "Each planned outcome needs a name of its own, other than unit, arm, arm_name and attended."
            )
        if self.saturations and "saturation" in outcomes:
            raise InputError("A two-stage design has its own column called saturation. Rename that outcome.")
        if self.eligible and NOT_IN_TRIAL.casefold() in map(str.casefold, self.arm_names):
            raise InputError(f'"{NOT_IN_TRIAL}" marks the units that are not eligible. Rename that arm.')
        if len({name.casefold() for name in self.arm_names}) < self.arms:
            raise InputError("Two arms have the same name. Give each its own.")

    @property
    def design_options(self) -> dict[str, Any]:
        return values_of(self, DesignOptions)

    @cached_property
    def plan(self) -> Plan:
        return make_plan(**self.design_options)

    @property
    def arm_names(self) -> tuple[str, ...]:
        given = [*self.names, *[""] * self.arms]
        return tuple(
            name.strip() or default
            for name, default in zip(given, default_arm_names(self.arms), strict=False)
        )

    @property
    def power_options(self) -> PowerOptions:
        """Unless its likeness is set, the question follows the outcome model's correlation."""
        return replace(self.question, likeness=self.question.neighbour_correlation(self.model.similarity))

    @property
    def follows_paper(self) -> bool:
        """Whether the design is a search for τ, and not a plan to measure an effect."""
        return self.plan.goal == "tau" and METHODS[self.plan.method].searches

    @property
    def chose_effect(self) -> bool:
        """Whether the user said what effect the trial should detect."""
        return not changed_values(self.question).keys().isdisjoint(("effect", "sd", "points"))

    @property
    def is_planning(self) -> bool:
        return self.chose_effect or not self.follows_paper

    @property
    def scenario(self) -> OutcomeModel:
        """What simulated trials draw their outcomes from: the user's effect, or else the paper's model."""
        return Scenario.planned(self.power_options, self.plan) if self.is_planning else self.model

    def value(self, name: str) -> Any:
        """Any key of SETTINGS, those of the model and the question included."""
        return getattr(
            next(own for own in (self, self.model, self.question) if name in declared(type(own))), name
        )

    def changed(self, **changes: Any) -> "Settings":
        """Takes any key of SETTINGS. A new number of arms drops what was set for arms that are gone."""
        model, question = (
            {name: changes.pop(name) for name in declared(part) if name in changes}
            for part in (OutcomeModel, PowerOptions)
        )
        if self.saturations and changes.get("saturations", self.saturations) != self.saturations:
            changes = {"shares": None} | changes  # Any shares were those that the old saturations came to.
        arms = SETTINGS["arms"].checked(changes.get("arms", self.arms))
        if arms != self.arms:
            kept = tuple((unit, arm) for unit, arm in self.pins if arm < arms)
            changes = {"shares": None, "pins": kept, "names": self.names[:arms]} | changes
            for name in ("direct", "spillover"):
                if isinstance(means := getattr(self.model, name), tuple):
                    model.setdefault(name, tuple(means[min(arm, len(means) - 1)] for arm in range(arms - 1)))
        return replace(
            self, **changes, model=replace(self.model, **model), question=replace(self.question, **question)
        )

    def suited_to(self, network: Network) -> "Settings":
        """With the dashboard's defaults that depend on the network."""
        if not network.n_edges and self.plan.method_class.needs_links():
            return self.changed(method="complete", goal="tte")._with_usual_icc(network)
        return self._with_usual_icc(network)

    def _with_usual_icc(self, network: Network) -> "Settings":
        """Fills in an ICC where groups are assigned or are all that is known, and drops it without any."""
        question, column = self.question, groups_in(network, self.plan)
        if column is None:
            return self.changed(icc=None, icc_from=None) if question.has_icc else self
        if question.has_icc or question.likeness or self.model.similarity:
            return self
        is_usual = self.plan.cluster_column or are_generated(network) or links_only_repeat(network, column)
        return self.changed(icc=USUAL_ICC) if is_usual else self

    def without_private(self) -> "Settings":
        """With the defaults in place of whatever speaks of one network's units, columns or links."""
        private = [name for name, own in SETTINGS.items() if own.private]
        if self.plan.cluster_column:
            private.append("clusters")
        return self.changed(**{name: SETTINGS[name].default for name in private})

    def departures(self) -> dict[str, Any]:
        """The settings, those of the model and the question included, that differ from their defaults."""
        return changed_values(self) | changed_values(self.model) | changed_values(self.question)


SETTINGS = declared(Settings) | declared(OutcomeModel) | declared(PowerOptions)
