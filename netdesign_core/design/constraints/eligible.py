"""Who is in the trial. A design with outsiders is drawn, and judged, on the network of the others alone."""

import numpy as np
from numpy.typing import NDArray

from netdesign_core.design.arrays import Groups, Integers
from netdesign_core.design.parameters import Parameters
from netdesign_core.errors import InputError, Question
from netdesign_core.network.model import Network
from netdesign_core.tables import Column
from netdesign_core.wording import counted, listed

NOT_IN_TRIAL = "Not in the trial"  # In place of an outsider's arm's name.
_YES, _NO = ("yes", "y", "true", "t"), ("no", "n", "false", "f")


def _answers(column: Column) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Returns the units with yes or 1, and those with no or 0."""
    words = column.labels.str.strip().str.casefold()
    yes, no = (
        np.isin(column.codes, np.flatnonzero(words.isin(spellings))) | (column.numbers == number)
        for spellings, number in ((_YES, 1), (_NO, 0))
    )
    return yes, no


def yes_no_columns(network: Network) -> list[str]:
    """The attributes that could say who is in the trial, and that would leave someone out."""
    names = []
    for column in map(network.column, network.attributes):
        if column.kind != "text":
            yes, no = _answers(column)
            if (yes | no | column.is_blank).all() and yes.any() and not yes.all():
                names.append(column.name)
    return names


def eligible_units(network: Network, name: str | None) -> NDArray[np.bool_]:
    """Without a column, all are. A blank is a no."""
    if name is None:
        return np.ones(network.n_units, dtype=bool)
    column = network.column(name)
    yes, no = _answers(column)
    if (unreadable := ~(yes | no | column.is_blank)).any():
        values = [f'"{label[:40]}"' for label in column.labels[np.unique(column.codes[unreadable])]]
        raise InputError(
            f'"{column.name}" cannot say who is in the trial, because it holds {listed(values, most=3)}. Give'
            " every unit yes or no, or 1 or 0, or choose another column."
        )
    return yes


def trial_network(network: Network, plan: Parameters) -> Network:
    """The network of the units in the trial. Its matrix has the rows of A·diag(e) that are theirs."""
    if plan.eligible is None:
        return network
    return network.among(eligible_units(network, plan.eligible))


def check_eligible(network: Network, plan: Parameters, eligible: NDArray[np.bool_]) -> None:
    if eligible.sum() < plan.arms:
        raise InputError(
            f'"{plan.eligible}" has yes for {counted(int(eligible.sum()), "unit")}, too few for {plan.arms}'
            " arms. Correct it, or choose another column."
        )
    if not (eligible[network.sources] & eligible[network.targets]).any():
        raise InputError(
            f'No link joins two units that have yes in "{plan.eligible}", and a design needs a network among'
            " the units in the trial. Add the links between them, or let more units take part."
        )
    outsiders = network.units[~eligible]
    if fixed := [unit for unit, _ in plan.pins if unit in outsiders]:
        raise InputError(
            f'Units that "{plan.eligible}" leaves out of the trial cannot have a fixed assignment:'
            f" {listed(fixed)}. Remove it, or give them a yes."
        )


def eligible_notes(network: Network, name: str) -> list[str]:
    column = network.column(name)
    if blanks := int(column.is_blank.sum()):
        doubt = (
            f'"{column.name}" is blank for {counted(blanks, "unit")}. Is a blank a no? It was taken as one,'
            " so that a unit with a blank is outside the trial, and is never treated."
        )
        return [Question(doubt, "If not, fill in the blanks in the column that --eligible names.")]
    if eligible_units(network, name).all():
        return [f'"{column.name}" is yes for every unit, so nobody is outside the trial.']
    return []


def placed(values: NDArray, eligible: NDArray[np.bool_], outside: NDArray | float = 0) -> NDArray:
    """From the units in the trial to all units, along the last axis."""
    whole = np.empty((*values.shape[:-1], len(eligible)), values.dtype)
    whole[...] = outside
    whole[..., eligible] = values
    return whole


def placed_clusters(clusters: Groups, eligible: NDArray[np.bool_], groups: Groups | None = None) -> Integers:
    """An outsider joins the cluster of those in the trial who share its group. The rest get new clusters."""
    groups = np.arange(len(eligible)) if groups is None else groups
    by_group = np.full(groups.max() + 1, -1, np.int32)
    by_group[groups[eligible]] = clusters
    by_group[by_group < 0] = clusters.max() + 1 + np.arange((by_group < 0).sum())
    return placed(clusters.astype(np.int32), eligible, by_group[groups])
