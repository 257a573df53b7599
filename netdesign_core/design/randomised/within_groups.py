"""The second stage of a two-stage trial: in each group, its share of the units is treated at random."""

import numpy as np

from netdesign_core.design.arrays import Arms, Floats, Groups


def treat_within_groups(groups: Groups, shares: Floats, rng: np.random.Generator) -> Arms:
    """Returns a draw for each row of `shares`, which has a column a group. `groups` are numbered from 0.

    A count that is not whole is rounded up or down at random, so that each unit has just its group's share.
    """
    sizes = np.bincount(groups, minlength=shares.shape[1])
    counts = np.floor(np.round(shares * sizes, 9) + rng.random(shares.shape))
    in_order = np.sort(groups)
    ranks = np.arange(len(groups)) - (np.cumsum(sizes) - sizes)[in_order]
    shuffled = np.argsort(groups + rng.random((len(shares), len(groups))), axis=1)
    arms = np.empty(shuffled.shape, np.int8)
    np.put_along_axis(arms, shuffled, ranks < counts[:, in_order], axis=1)
    return arms
