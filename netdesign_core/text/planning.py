"""What a design promises for a real trial, in plain sentences and tables."""

import math

import pandas as pd

from netdesign_core.design.criteria.effective_clusters import FEWEST_CLUSTERS
from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.plan import assign_alike
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.planning.power_curve import TARGET_POWER
from netdesign_core.effects.planning.rivals import ORDINARY, RECOMMENDED, YOURS, DesignComparison
from netdesign_core.text.assignments import method_name
from netdesign_core.text.tables import Percent
from netdesign_core.wording import number

ASSUMPTION = (
    "These are estimates, often off by half either way, for friends who resemble each other as in real data"
    " and spillover that grows in step with the treated friends."
)
NOTABLE = 1.2  # Sizes closer than this are called about the same.
_HOPELESS = 30  # An expected size at which only an effect of about a whole SD is found.


def rounded_size(size: float) -> str:
    """To two digits, which is all that an expected size is good for."""
    return f"{float(f'{size:.2g}'):,.0f}" if size >= 1 else "less than 1"


def label(outlook: DesignComparison, design: str) -> str:
    if design == ORDINARY:
        return "Ordinary randomisation"
    name = method_name(outlook.plans[design]).replace(
        "τ", "published"
    )  # A report's first page has no symbol.
    return f"{design.capitalize()}: {name}"


def distinct_designs(outlook: DesignComparison) -> list[str]:
    """The user's design, and those of its rivals that are not the same design again."""
    plans, names = outlook.plans, [YOURS, *[RECOMMENDED] * (not outlook.is_recommended)]
    return names + [ORDINARY] * (not any(assign_alike(plans[name], plans[ORDINARY]) for name in names))


def subject(outlook: DesignComparison) -> str:
    return ESTIMANDS[outlook.estimand].phrase


def about_real_trials(outlook: DesignComparison) -> str:
    """One line on a design that was made for a score, and not for measuring an effect."""
    own, best = outlook.size(YOURS), outlook.size(RECOMMENDED)
    if not best or outlook.coins(RECOMMENDED) < FEWEST_CLUSTERS:
        return recommendation(outlook)
    rival = "patches" if outlook.plans[RECOMMENDED].method == "patches" else "ordinary randomisation"
    if outlook.coins(YOURS) < FEWEST_CLUSTERS or not own:
        return f"In a real trial it would get no interval for {subject(outlook)}. With {rival} you would."
    how = "lots drawn for patches of friends" if rival == "patches" else rival
    return (
        f"But τ is not precision. For {subject(outlook)}, these {outlook.n_units:,} units count as about"
        f" {rounded_size(own)}; with {how}, as {rounded_size(best)}."
    )


def recommendation(outlook: DesignComparison) -> str:
    phrase, units = ESTIMANDS[outlook.estimand].phrase, f"your {outlook.n_units:,} units"
    best, ordinary = outlook.size(RECOMMENDED), outlook.size(ORDINARY)
    if not best or outlook.coins(RECOMMENDED) < FEWEST_CLUSTERS:
        return f"No design can measure {phrase} on this network: it is too small, or too uniform."
    if outlook.plans[RECOMMENDED].method == "complete":
        return (
            f"To measure {phrase}, ordinary randomisation is as good as any design here: {units} count as"
            f" about {rounded_size(best)}."
        )
    return (
        f"To measure {phrase}, draw lots for patches of friends: {units} then count as about"
        f" {rounded_size(best)}, against {rounded_size(ordinary)} under ordinary randomisation."
    )


def limits(outlook: DesignComparison) -> str:
    """Whether even the best design leaves the question out of reach."""
    best = outlook.size(RECOMMENDED)
    if not 0 < best < _HOPELESS:
        return ""
    return (
        f"Even so, only an effect above about {number(5.6 / math.sqrt(best), 2)} SDs would be found: this"
        f" network can hardly measure {ESTIMANDS[outlook.estimand].phrase}."
    )


def about_own(outlook: DesignComparison) -> str:
    """The user's design against ordinary randomisation."""
    phrase, own, ordinary = ESTIMANDS[outlook.estimand].phrase, outlook.size(YOURS), outlook.size(ORDINARY)
    if not own:
        return f"This design cannot measure {phrase} on this network."
    if outlook.coins(YOURS) < FEWEST_CLUSTERS:
        return (
            f"In a real trial this design would get no interval for {phrase}: its draws are too much alike."
        )
    sentence = (
        f"For {phrase}, this design makes your {outlook.n_units:,} units count as about {rounded_size(own)}"
    )
    if assign_alike(outlook.plans[YOURS], outlook.plans[ORDINARY]):
        return f"{sentence}."
    return f"{sentence}; ordinary randomisation, as {rounded_size(ordinary)}."


def effect_size(power: Power, in_sds: float) -> str:
    """In the terms in which the user put the question."""
    if not math.isfinite(in_sds):
        return "none"
    if (scale := power.options.points_per_sd) is None:
        return f"{float(f'{in_sds:.2g}'):g} SD"
    return f"{float(f'{in_sds * scale:.2g}'):g} points" if in_sds * scale <= 100 else "none"


def chance_text(value: float) -> str:
    return "over 99%" if value > 0.99 else f"{min(value, 0.794) if value < TARGET_POWER else value:.0%}"


def power_answer(power: Power) -> str:
    """Yes or no, and the chance."""
    options, phrase = power.options, ESTIMANDS[power.outlook.estimand].phrase
    size = effect_size(power, options.effect_in_sds) + (
        f" on a base of {options.base_rate:.0%}" if options.base_rate else ""
    )
    if power.coins < FEWEST_CLUSTERS:
        return (
            f"No: this design would get no interval for {phrase}, so it cannot find {size}, or anything else."
        )
    lost = f", with {options.lost:.0%} of the outcomes lost" * bool(options.lost)
    verdict, chance = "Yes" if power.enough else "No", chance_text(power.power)
    return f"{verdict}: if {phrase} is {size}, this design finds it {chance} of the time{lost}."


def power_details(power: Power) -> list[str]:
    """The smallest effect within reach, the rivals, and what to do if it is not enough."""
    outlook, sentences = power.outlook, []
    if (smallest := effect_size(power, power.smallest_effect)) != "none":
        sentences.append(f"The smallest effect that it finds four times in five is {smallest}.")
    if not assign_alike(outlook.plans[YOURS], outlook.plans[ORDINARY]):
        needed = effect_size(power, power.smallest(ORDINARY))
        sentences.append(
            f"Ordinary randomisation would find your effect {chance_text(power.chance(ORDINARY))} of the time"
            + f", and needs {needed}" * (needed != "none")
            + "."
        )
    best = max((RECOMMENDED, ORDINARY), key=power.chance)
    if not power.enough and power.chance(best) >= TARGET_POWER:
        method = METHODS[outlook.plans[best].method].phrase
        sentences.append(f"With {method} the answer is yes: {chance_text(power.chance(best))}.")
    elif not power.enough:
        least = effect_size(power, min(map(power.smallest, outlook.plans)))
        sentences.append(
            "No design on this network can find so small an effect"
            + f": the best needs {least}" * (least != "none")
            + ". More units, or a baseline to adjust for, would help."
        )
    return sentences


def power_assumption(power: Power) -> str:
    return (
        f"From simulated trials, analysed as yours would be, in which friends are"
        f" {CORRELATIONS[power.conditions.likeness].label.lower()} and spillover grows in step with the"
        f" treated friends."
    )


def power_table(power: Power) -> pd.DataFrame:
    outlook = power.outlook
    rows = [
        {
            "Design": label(outlook, design),
            "Chance of finding it": Percent(power.chance(design)),
            "Smallest effect within reach": effect_size(power, power.smallest(design)),
            "Counts as": rounded_size(outlook.size(design)),
            "Coins": rounded_size(outlook.coins(design)),
        }
        for design in distinct_designs(outlook)
    ]
    return pd.DataFrame(rows, dtype=object)


def about_rehearsal(power: Power) -> list[str]:
    """Empty unless a column was named to rehearse on."""
    if not power.rehearsals:
        return []
    own, ordinary = power.rehearsals[YOURS], power.rehearsals[ORDINARY]
    if math.isnan(own.miss):
        return [f'On "{own.column}" this design would have given no estimate.']
    alarms = (
        "given no interval"
        if math.isnan(own.false_alarms)
        else f"raised a false alarm {own.false_alarms:.0%} of the time"
    )
    sentences = [
        f'On "{own.column}", with nobody treated, this design would have missed by {number(own.miss, 2)}'
        f" ({number(own.miss / own.spread, 2)} SD), and {alarms}."
    ]
    if not math.isnan(ordinary.miss) and not assign_alike(
        power.outlook.plans[YOURS], power.outlook.plans[ORDINARY]
    ):
        sentences.append(f"Ordinary randomisation would have missed by {number(ordinary.miss, 2)}.")
    flattered = "The design uses this very column, which flatters it."
    return [*sentences, flattered if own.is_flattered else "One column is only a rough guide."]
