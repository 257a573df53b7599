"""Everything that decides a design, but for the network. Each setting is declared here, once."""

from dataclasses import dataclass
from typing import Any

from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.tau import MAX_ARMS, MAX_THETA
from netdesign_core.errors import InputError, check_whole
from netdesign_core.network.limits import MAX_UNITS
from netdesign_core.options import (
    Choice,
    ColumnName,
    ColumnNames,
    Number,
    Numbers,
    Switch,
    Texts,
    Whole,
    check_options,
    option,
)
from netdesign_core.seeds import MAX_SEED

DEFAULT_BALANCE = 0.05
CLUSTERINGS = {"3-net": "3-net (Ugander et al.)", "modularity": "Communities (modularity)"}
PAIRINGS = {"paired": "Paired with neighbours", "unpaired": "Unpaired"}
PINS_FILE = "pins.csv"
SEARCH, RANDOMISED = "search", "randomised"  # The two families of method.


@dataclass(frozen=True)
class Tolerance(Number):
    """A number, None for no bound, or "auto"."""

    placeholder = "T|none"

    def checked(self, subject: str, value: Any) -> Any:
        return value if value is None or value == "auto" else super().checked(subject, value)

    def parse(self, subject: str, text: str) -> Any:
        word = text.strip().lower()
        return None if word == "none" else word if word == "auto" else super().parse(subject, text)


@dataclass(frozen=True)
class Clustering(Choice):
    """One of the ways to cut the network, or else a column's name."""

    placeholder = "3-net|modularity|COL"

    def checked(self, subject: str, value: Any) -> Any:
        return value if isinstance(value, str) and value.strip() else super().checked(subject, value)


@dataclass(frozen=True)
class Pins(Texts):
    """Pairs of a unit's id and its arm. On the command line they come from a file."""

    placeholder = "CSV"

    def checked(self, subject: str, value: Any) -> Any:
        pairs = value.items() if hasattr(value, "items") else value or ()
        return tuple((str(unit), arm) for unit, arm in pairs)

    def parse(self, subject: str, text: str) -> Any:
        return ()  # Until the file has been read, which needs the network.

    def format(self, value: Any) -> str:
        return PINS_FILE


@dataclass(frozen=True)
class Parameters:
    """The settings that a method reads."""

    goal: str = option(
        "tau",
        Choice(GOALS),
        "Goal",
        "What the design optimises: the paper's criterion (tau), or the precision of the total effect"
        " (tte), the direct effect (ate) or the spillover (aie) when the trial is analysed by regression."
        " For balanced clusters, tau means the total effect.",
        used_by=(SEARCH, "patches"),
    )
    method: str | None = None  # `DesignOptions` declares it, since its choices are the methods themselves.
    arms: int = option(
        2,
        Whole(2, MAX_ARMS),
        "Arms",
        "How many groups get different treatments. The first is the control.",
        subject="The number of arms",
    )
    restarts: int = option(
        20,
        Whole(1, 1000),
        "Restarts (R)",
        "How many times the search begins again from a new random start (R). The best result is kept.",
        subject="The number of restarts",
        used_by=("exchange", "anneal"),
    )
    seed: int = option(
        0,
        Whole(0, MAX_SEED),
        "Seed",
        "The number that every random draw follows from. The same seed gives the same design. Fix it before"
        " you look.",
    )
    balance: Any = option(  # A `Plan` has a number or None.
        "auto",
        Tolerance(0, 1),
        "Balance",
        "How far an arm's size may stray from its share. At 0.05, an arm meant for 100 units holds 95 to 105."
        " Unless set, it is 0.05 for annealing or with shares, and otherwise off.",
        subject="The balance tolerance",
        used_by=(SEARCH,),
    )
    shares: tuple[float, ...] | None = option(
        None,
        Numbers(1e-6, 1),
        "Shares",
        "The fraction of the units meant for each arm, such as 0.8,0.2 for a budget to treat a fifth. The"
        " shares are equal unless you set them.",
        subject="Each share",
    )
    pins: tuple[tuple[str, int], ...] = option(
        (),
        Pins(),
        "Fixed assignments",
        "Units that must get a given arm, in the columns unit and arm. They are not randomised, so keep"
        " them few.",
        private=True,
        flag="--pin",
    )
    effort: float = option(
        1.0,
        Number(0.001, 100),
        "Effort",
        "How long annealing searches, as a multiple of the usual. More effort finds a slightly better"
        " design.",
        used_by=("anneal",),
    )
    theta: float = option(
        0.0,
        Number(-MAX_THETA, MAX_THETA, 0.001),
        "θ in τ",
        "Theta, in the paper's model of links: how far the links between two arms make further ones likely."
        " The paper sets it to 0.",
        subject="Theta",
    )
    single_pass: bool = option(
        False,
        Switch(),
        "Single pass",
        "Visit each unit once, as the paper's listing reads. Its results come from repeating until nothing"
        " changes.",
        used_by=("exchange",),
    )
    clusters: str = option(
        "3-net",
        Clustering(CLUSTERINGS),
        "Clusters",
        "How cluster randomisation groups the units. A 3-net makes small clusters, modularity large ones. Or"
        " name a column, such as class, to assign its groups whole.",
        subject="The clustering",
        used_by=("cluster",),
    )
    acceptance: float = option(
        0.1,
        Number(0.001, 1, 0.05),
        "Rerandomisation accepts",
        "The share of draws that rerandomisation accepts. The smaller it is, the more alike the arms are.",
        subject="The share of draws that rerandomisation accepts",
        used_by=("rerandomize",),
    )
    strata: tuple[str, ...] = option(
        (),
        ColumnNames(),
        "Randomise within",
        "Columns of groups, such as schools. Each group gets its share of every arm, so that no difference"
        " between the groups can be mistaken for an effect.",
        subject="The strata",
        private=True,
        used_by=(RANDOMISED,),
    )
    covariates: tuple[str, ...] = option(
        (),
        ColumnNames(),
        "Balance on",
        "Columns on which the arms should be alike, such as gender or last year's score. The units are"
        " rerandomised until the arms are as alike as in the best tenth of draws.",
        subject="The covariates",
        private=True,
        used_by=(RANDOMISED,),
    )
    patch_size: int | None = option(
        None,
        Whole(1, MAX_UNITS),
        "Cluster size",
        "About how many units a balanced cluster holds. Larger clusters keep more neighbours together, but"
        " there are fewer of them to randomise. Unless set, it is chosen for the goal.",
        used_by=("patches",),
    )
    pairing: str | None = option(
        None,
        Choice(PAIRINGS),
        "Pairing",
        "Paired clusters are randomised against adjacent ones, which balances the network's regions. Unpaired"
        " clusters keep more neighbours in the same arm. Unless set, it is chosen for the goal.",
        used_by=("patches",),
    )
    purity: float | None = option(
        None,
        Number(0.05, 1, 0.05),
        "Purity",
        "At 1, a cluster is wholly in one arm. Below 1 only most of its units are, which helps to tell the"
        " spillover from the direct effect. Unless set, it is chosen for the goal.",
        used_by=("patches",),
    )
    saturations: tuple[float, ...] | None = option(
        None,
        Numbers(0, 1),
        "Saturations",
        "For a two-stage design: the shares to treat, such as 0.4,0.8. Each whole group is randomised to one"
        " of them, and then that share of its units is treated at random.",
        subject="Each saturation",
        private=True,
        used_by=("cluster",),
    )
    eligible: str | None = option(
        None,
        ColumnName(),
        "Who is in the trial",
        "A yes/no column. Only the units with yes are randomised, and the shares refer to them. The others"
        " stay untreated, and their outcomes can show the spillover to people outside the trial.",
        subject="The column of eligible units",
        private=True,
    )

    def __post_init__(self) -> None:
        check_options(self)
        if self.shares is not None and len(self.shares) != self.arms:
            raise InputError(
                f"There are {len(self.shares)} shares for {self.arms} arms. Give one for each arm."
            )
        if self.shares is not None and abs(sum(self.shares) - 1) > 0.0101:  # 0.33, 0.33, 0.33 means thirds.
            raise InputError(f"The shares add up to {sum(self.shares):.0%}. Change them to add up to 100%.")
        for unit, arm in self.pins:
            check_whole(f'The fixed arm of "{unit}"', arm, 0, self.arms - 1)

    @property
    def cluster_column(self) -> str | None:
        """The column whose groups are assigned whole, if any."""
        return None if self.clusters in CLUSTERINGS else self.clusters

    @property
    def columns(self) -> tuple[str, ...]:
        """All the attributes that the design reads."""
        return (*self.strata, *self.covariates, *filter(None, [self.cluster_column, self.eligible]))
