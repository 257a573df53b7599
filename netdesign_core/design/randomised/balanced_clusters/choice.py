"""The size, pairing and purity that give the greatest effective sample size, with enough effective clusters.

Candidates run in three heats, each with more draws than the last: sizes that double, then the neighbours of
the best, then the finalists. Every random number here comes from a seed of its own, never from the user's.
"""

from dataclasses import dataclass, field, replace
from math import isqrt

import numpy as np
from scipy import sparse

from netdesign_core.design.arrays import Arms, Floats, Integers
from netdesign_core.design.clusters import BalancedClusters, degrees_vary
from netdesign_core.design.constraints.balance import Covariates
from netdesign_core.design.constraints.model import Constraints
from netdesign_core.design.criteria.effective_clusters import count_clusters
from netdesign_core.design.criteria.goals import GOALS
from netdesign_core.design.criteria.noise import CORRELATIONS, affordable, shared_noise
from netdesign_core.design.criteria.precision import DEFAULT_EXPOSURE, ESTIMANDS, Exposed, batch_size, spread
from netdesign_core.design.criteria.regression import Regression
from netdesign_core.design.kernels.random import new_seeds
from netdesign_core.design.parameters import Parameters
from netdesign_core.design.randomised.balanced_clusters.pivotal import cluster_sampler
from netdesign_core.design.randomised.balanced_clusters.tree import Tree, cut
from netdesign_core.errors import InputError
from netdesign_core.lazy import cached_property
from netdesign_core.network.model import Network
from netdesign_core.runner import batches, checkpoint, report_fraction
from netdesign_core.seeds import stream

ENOUGH_CLUSTERS = 8
_CLUSTERS_MARGIN = 1.08  # So that another count of the winner's effective clusters also finds enough.
_SAFE_MARGIN = 1.4
_HEATS = ((24, 4), (64, 3), (160, 1))  # The draws for each candidate, and how many go on.
_FULL_DRAWS_UP_TO = 15_000  # In units and a fraction of the links, times the treated arms.
_FEWEST_DRAWS = 6
_OUTCOMES = 48
_PURITIES = (1.0, 0.85, 0.7, 0.55)
# What clusters must gain on complete randomisation, which is easier to run and to explain. For the direct
# effect their small gains come only from the correlation that is assumed between neighbours.
_FOR_SIMPLICITY = {"tte": 1.1, "aie": 1.1, "ate": 1.2}
_MOSTLY = 0.97  # An interval needs an estimate from 95% of the draws.
_SCORE_STEPS = 1000


@dataclass(frozen=True, order=True)
class _Candidate:
    size: int
    paired: bool
    purity: float
    balances: bool  # Whether it keeps the total of the balancing variable.


_COMPLETE = _Candidate(1, False, 1.0, False)


def choose_clusters(
    network: Network, plan: Parameters, constraints: Constraints, covariates: Covariates | None
) -> BalancedClusters:
    """Returns the clusters for the plan's goal, with whatever the plan leaves open chosen."""
    if plan.patch_size and plan.patch_size > max(network.n_units // 2, 1):
        raise InputError(
            f"Clusters of {plan.patch_size:,} are too large for {network.n_units:,} units. Give a size of"
            f" at most {network.n_units // 2:,}, or leave it to be chosen."
        )
    contest = _Contest(network, plan, constraints, covariates, cut(network.ties, constraints.stratum_of_each))
    runners, standing = contest.openers(), contest.simplest()
    for heat, (draws, places) in enumerate(_HEATS):
        last = heat == len(_HEATS) - 1
        runners = sorted({*runners, *(standing if last else ())})
        scores = {}
        for done, candidate in enumerate(runners):
            report_fraction((heat + done / len(runners)) / len(_HEATS))
            scores[candidate] = contest.score(candidate, contest.affordable(draws))
        runners = _ranked(scores, ENOUGH_CLUSTERS * (_CLUSTERS_MARGIN if last else 1))[:places]
        if heat == 0:
            runners = [near for candidate in runners for near in contest.neighbours(candidate)]
        if not last:
            # Few draws count the effective clusters roughly, so the leaders may all turn out to lack them.
            runners += _ranked(scores, ENOUGH_CLUSTERS * _SAFE_MARGIN)[:1]
    return contest.clusters(runners[0])


def _ranked(scores: dict[_Candidate, tuple[float, float]], enough: float) -> list[_Candidate]:
    """Returns them by effective sample size, those with enough effective clusters first."""
    return sorted(scores, key=lambda one: (min(scores[one][0], enough), scores[one][1]), reverse=True)


@dataclass(frozen=True, eq=False)
class _Contest:
    network: Network
    plan: Parameters
    constraints: Constraints
    covariates: Covariates | None
    tree: Tree
    _by_size: dict[int, BalancedClusters] = field(default_factory=dict)

    @cached_property
    def estimand(self) -> str:
        return GOALS[self.plan.goal].judged_on

    @cached_property
    def sizes(self) -> list[int]:
        """In steps of √2, leaving out any that gives the same clusters as the one before."""
        if self.plan.patch_size:
            return [self.plan.patch_size]
        steps = range(2, 2 * self.network.n_units.bit_length())
        ladder = [size for step in steps if (size := round(2 ** (step / 2))) * 7 <= self.network.n_units]
        return sorted({self.tree.count(size): size for size in ladder[::-1]}.values()) or [1]

    @property
    def pairings(self) -> list[bool]:
        return [self.plan.pairing == "paired"] if self.plan.pairing else [False, True]

    @property
    def purities(self) -> tuple[float, ...]:
        """Mixing the arms within a cluster never helps the total effect."""
        if self.plan.purity:
            return (self.plan.purity,)
        return (1.0,) if self.estimand == "tte" else _PURITIES

    def simplest(self) -> list[_Candidate]:
        """Complete randomisation, unless the plan rules it out."""
        plan = self.plan
        allowed = plan.patch_size in (None, 1) and plan.pairing != "paired" and plan.purity in (None, 1)
        return [_COMPLETE] if allowed else []

    def openers(self) -> list[_Candidate]:
        if self.plan.patch_size == 1 and self.simplest():
            return self.simplest()
        return [
            _Candidate(size, paired, purity, True)
            for size in self.sizes[::-2]
            for paired in self.pairings
            for purity in self.purities[::2]
        ]

    def neighbours(self, candidate: _Candidate) -> list[_Candidate]:
        """Itself, and those that differ from it by one step."""
        if candidate == _COMPLETE:
            return [candidate]
        size, purity = self.sizes.index(candidate.size), self.purities.index(candidate.purity)
        return [
            *(replace(candidate, size=near) for near in self.sizes[max(size - 1, 0) : size + 2]),
            *(replace(candidate, purity=near) for near in self.purities[max(purity - 1, 0) : purity + 2]),
            *([replace(candidate, balances=False)] if candidate.paired else []),
        ]

    def affordable(self, draws: int) -> int:
        """Beyond a point the time grows as the square root of the network's size."""
        work = (self.network.n_units + self.network.influence.nnz // 16) * (self.plan.arms - 1)
        return max(min(draws, isqrt(draws**2 * _FULL_DRAWS_UP_TO // work)), _FEWEST_DRAWS, draws // 6)

    def clusters(self, candidate: _Candidate) -> BalancedClusters:
        if candidate.size not in self._by_size:
            starts = self.tree.starts(candidate.size)
            joins = np.unique(self.tree.merits[starts], return_inverse=True)[1].astype(np.int32)
            self._by_size[candidate.size] = BalancedClusters(
                candidate.size, False, 1.0, self.tree.order, starts, joins, self._balancing_variable(starts)
            )
        clusters = self._by_size[candidate.size]
        scores = clusters.scores if candidate.balances else np.zeros_like(clusters.scores)
        return replace(clusters, paired=candidate.paired, purity=candidate.purity, scores=scores)

    def score(self, candidate: _Candidate, count: int) -> tuple[float, float]:
        """Returns its effective number of clusters, and the logarithm of its effective sample size.

        That is the mean for the two usual analyses: by the count of treated neighbours, and by the default.
        """
        draws, index = self._draws(candidate, count), list(ESTIMANDS).index(self.estimand)
        regressions = self._regressions[:1] if candidate == _COMPLETE else self._regressions
        errors, directions, own = np.zeros((len(regressions), count)), [], CORRELATIONS["usual"].own
        for batch in batches(count, batch_size(self.network, self.plan.arms)):
            exposed = Exposed.of(self.network, draws[batch], self.plan.arms)
            for row, regression in enumerate(regressions):
                solved = regression.solve(exposed)
                loadings = solved.loadings[:, index] @ solved.whitening.transpose(0, 2, 1)
                weights = regression.fixed.remove_from(loadings @ solved.columns)
                squares = solved.variances[:, index]
                shared = np.square(weights.reshape(-1, weights.shape[2]) @ self._noise[0].T).mean(axis=1)
                errors[row, batch] = (own * squares + shared.reshape(squares.shape)).mean(axis=1)
            directions.append(weights[:, 0] / np.sqrt(squares[:, :1]))
            checkpoint()
        known = np.isfinite(errors).all(axis=0)
        if known.mean() < _MOSTLY and candidate != _COMPLETE:
            return -1, 0
        size = -np.log(errors[:, known].mean(axis=1)).mean() if known.any() else -np.inf
        if candidate == _COMPLETE:
            return np.inf, round(size + np.log(_FOR_SIMPLICITY[self.estimand]), 6)
        # Rounded, so that candidates that tie do so on every platform.
        return round(float(count_clusters(np.concatenate(directions))), 6), round(size, 6)

    def _draws(self, candidate: _Candidate, count: int) -> Arms:
        sampler = cluster_sampler(self.clusters(candidate), self.constraints)
        rng = stream(0, "patches", count)
        if self.covariates is None:
            return sampler.draw(new_seeds(rng, count))
        seeds = new_seeds(rng, round(count / self.plan.acceptance))
        parts = batches(len(seeds), 8 * batch_size(self.network, 2))
        distances = np.concatenate([self.covariates.distances(sampler.draw(seeds[part])) for part in parts])
        return sampler.draw(seeds[np.argsort(distances.round(8), kind="stable")[:count]])

    @cached_property
    def _regressions(self) -> list[Regression]:
        chances = self.constraints.chances(fixed_sizes=True)
        by_count = Regression(self.network, self.plan.arms, strata=self.constraints.strata, chances=chances)
        return [by_count, replace(by_count, exposure=DEFAULT_EXPOSURE, by_degree=degrees_vary(self.network))]

    @cached_property
    def _noise(self) -> tuple[Floats, Floats]:
        """Two independent noise samples: one scores the candidates, and one fits the balancing variable."""
        network, rng, count = self.network, stream(0, "patches", "noise"), affordable(self.network, _OUTCOMES)
        scoring, fitting = (shared_noise(network, rng, count, "usual") for _ in range(2))
        fitting = self._regressions[0].fixed.remove_from(fitting)
        # Treating a unit weighs its own outcome, and those of the units that it influences.
        fitting += spread(network.reach, fitting) / network.degrees.mean()
        return scoring, np.ascontiguousarray(fitting.T)

    def _balancing_variable(self, starts: Integers) -> Integers:
        """Each cluster's mean in the leading principal component of what the clusters add to an estimate."""
        n_units = self.network.n_units
        edges = np.append(starts, n_units)
        sums = sparse.csr_array((np.ones(n_units), self.tree.order, edges)) @ self._noise[1]
        if np.abs(sums).max() < 1e-6:
            return np.zeros(len(starts), np.int32)
        # By powers, since an eigenvector's sign is up to the platform.
        gram = sums.T @ sums
        for _ in range(5):
            gram /= gram.trace()
            gram = gram @ gram
        scores = sums @ gram.sum(axis=1) / np.diff(edges)
        return np.rint(scores * (_SCORE_STEPS / np.abs(scores).max())).astype(np.int32)
