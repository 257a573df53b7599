"""Groups that a design draws within, and how many units each gives each arm."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Floats, Groups, Integers
from netdesign_core.errors import InputError, Question
from netdesign_core.network.model import Network
from netdesign_core.wording import counted, listed

_FITTING_ROUNDS = 2000


def strata_of(network: Network, names: Sequence[str]) -> Groups | None:
    """A stratum for each combination of the columns' values. A blank is a value like any other."""
    if not names:
        return None
    strata = crossed(*(network.column(name).codes for name in names))
    if strata.max() + 1 == network.n_units:
        raise InputError(
            f"No two units have the same {listed(names)}, so there is nothing to randomise within. Choose a"
            " column of groups, such as a school or a village."
        )
    return strata


def crossed(*groupings: Groups) -> Integers:
    """The groups that all the groupings agree on, numbered in the order of their first units.

    So renaming a group, or listing the columns in another order, changes no assignment.
    """
    codes = np.zeros(len(groupings[0]), np.int64)
    for groups in groupings:
        _, firsts, codes = np.unique(
            codes * (int(groups.max()) + 2) + groups + 1, return_index=True, return_inverse=True
        )
    return np.argsort(np.argsort(firsts)).astype(np.int32)[codes]


def quotas(shares: Floats, pinned: NDArray[np.int64], free: NDArray[np.int64]) -> Floats:
    """How many of each stratum's free units each arm can expect. `pinned` is by stratum and arm.

    Fixed assignments count against their stratum's share. What they take beyond it comes out of the other
    strata, so that the whole budget still holds. An arm whose share is less than one unit is given one.
    """
    wanted = (pinned.sum(axis=1) + free)[:, None] * shares - pinned
    least = (pinned.sum(axis=0) == 0).astype(float)
    if not free.any() or ((wanted > -1e-9).all() and (wanted.sum(axis=0) > least - 1e-9).all()):
        return np.maximum(wanted, 0) * (free > 0)[:, None]
    spare = np.maximum(wanted.sum(axis=0) - least, 0)
    totals = least + spare * (free.sum() - least.sum()) / max(spare.sum(), 1e-300)
    # Iterative proportional fitting, which can move nothing into a cell that is exactly empty.
    fitted = np.maximum(wanted, 1e-12) * (free > 0)[:, None]
    for _ in range(_FITTING_ROUNDS):
        fitted *= totals / np.maximum(fitted.sum(axis=0), 1e-300)
        fitted *= (free / np.maximum(fitted.sum(axis=1), 1e-300))[:, None]
        if np.abs(fitted.sum(axis=0) - totals).max() < 1e-10 * free.sum():
            break
    return fitted


def strata_notes(
    network: Network, names: Sequence[str], strata: Groups, shares: Floats, pinned: NDArray[np.int64]
) -> list[str]:
    """What the user should know of blanks, small strata and fixed assignments."""
    notes: list[str] = []
    for column in map(network.column, names):
        if blanks := int(column.is_blank.sum()):
            notes.append(
                f'"{column.name}" is blank for {counted(blanks, "unit")}. A blank is taken as one more value'
                " to randomise within."
            )
    sizes = np.bincount(strata)
    small = sizes * shares.min() < 1 - 1e-9
    if small.any():
        note = (
            f"{small.sum():,} of the {len(sizes):,} strata, with {counted(int(sizes[small].sum()), 'unit')},"
            " are too small to give every arm a unit. The arms that they get are randomised, so each unit"
            " keeps its chance and the totals hold, but a stratum within one arm says nothing of the direct"
            " effect."
        )
        if 2 * sizes[small].sum() > len(strata):
            note = Question(f"{note} Did you mean so many? Give --strata fewer columns, or coarser ones.")
        notes.append(note)
    if over := int((pinned > np.ceil(sizes[:, None] * shares - 1e-9)).any(axis=1).sum()):
        notes.append(
            f"In {over:,} of the {len(sizes):,} strata, the fixed assignments alone give an arm more than its"
            " share. The other strata make up for it as far as they can."
        )
    return notes
