"""How precise a design would be in a real trial, in plain sentences and tables."""

import math

import pandas as pd

from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.design.criteria.precision import ESTIMANDS
from netdesign_core.design.methods import METHODS
from netdesign_core.design.ranking import ORDINARY, RECOMMENDED, YOURS, DesignComparison
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.planning.power_curve import TARGET_POWER
from netdesign_core.text.assignments import method_name
from netdesign_core.text.tables import Percent
from netdesign_core.wording import number

ASSUMPTION = (
    "These are estimates, often off by half either way, for friends who resemble each other as in real data"
    " and spillover that grows in step with the treated friends."
)
NOTABLE = 1.2  # Sizes closer than this are called about the same.
_HOPELESS = 30  # An effective sample size at which only an effect of about a whole SD is found.


def rounded_size(size: float) -> str:
    """To two digits, which is all that an effective sample size is good for."""
    return f"{float(f'{size:.2g}'):,.0f}" if size >= 1 else "less than 1"


def label(designs: DesignComparison, design: str) -> str:
    if design == ORDINARY:
        return "Ordinary randomisation"
    # A report's first page has no symbol.
    return f"{design.capitalize()}: {method_name(designs.plans[design]).replace('τ', 'published')}"


def distinct_designs(designs: DesignComparison) -> list[str]:
    """The user's design, and those of its alternatives that are not the same design again."""
    names = [YOURS] if designs.is_recommended else [YOURS, RECOMMENDED]
    return names if any(map(designs.is_ordinary, names)) else [*names, ORDINARY]


def subject(designs: DesignComparison) -> str:
    return ESTIMANDS[designs.estimand].phrase


def about_real_trials(designs: DesignComparison) -> str:
    """One line on a design that was made for a score, and not for measuring an effect."""
    own, best = designs.size(YOURS), designs.size(RECOMMENDED)
    if not best or not designs.has_interval(RECOMMENDED):
        return recommendation(designs)
    better = (
        "patches" if METHODS[designs.plans[RECOMMENDED].method].chooses_clusters else "ordinary randomisation"
    )
    if not designs.has_interval(YOURS) or not own:
        return f"In a real trial it would get no interval for {subject(designs)}. With {better} you would."
    how = "lots drawn for patches of friends" if better == "patches" else better
    return (
        f"But τ is not precision. For {subject(designs)}, these {designs.n_units:,} units count as about"
        f" {rounded_size(own)}; with {how}, as {rounded_size(best)}."
    )


def recommendation(designs: DesignComparison) -> str:
    phrase, units = subject(designs), f"your {designs.n_units:,} units"
    best, ordinary = designs.size(RECOMMENDED), designs.size(ORDINARY)
    if not best or not designs.has_interval(RECOMMENDED):
        return f"No design can measure {phrase} on this network: it is too small, or too uniform."
    if not METHODS[designs.plans[RECOMMENDED].method].chooses_clusters:
        return (
            f"To measure {phrase}, ordinary randomisation is as good as any design here: {units} count as"
            f" about {rounded_size(best)}."
        )
    return (
        f"To measure {phrase}, draw lots for patches of friends: {units} then count as about"
        f" {rounded_size(best)}, against {rounded_size(ordinary)} under ordinary randomisation."
    )


def limits(designs: DesignComparison) -> str:
    """Whether even the best design can detect only a huge effect."""
    best = designs.size(RECOMMENDED)
    if not 0 < best < _HOPELESS:
        return ""
    return (
        f"Even so, only an effect above about {number(5.6 / math.sqrt(best), 2)} SDs would be found: this"
        f" network can hardly measure {subject(designs)}."
    )


def about_own(designs: DesignComparison) -> str:
    """The user's design against ordinary randomisation."""
    phrase, own, ordinary = subject(designs), designs.size(YOURS), designs.size(ORDINARY)
    if not own:
        return f"This design cannot measure {phrase} on this network."
    if not designs.has_interval(YOURS):
        return (
            f"In a real trial this design would get no interval for {phrase}: its draws are too much alike."
        )
    sentence = (
        f"For {phrase}, this design makes your {designs.n_units:,} units count as about {rounded_size(own)}"
    )
    if designs.is_ordinary(YOURS):
        return f"{sentence}."
    return f"{sentence}; ordinary randomisation, as {rounded_size(ordinary)}."


def effect_size(power: Power, in_sds: float) -> str:
    """In the terms in which the user put the question."""
    if not math.isfinite(in_sds):
        return "none"
    if (scale := power.options.points_per_sd) is None:
        return f"{float(f'{in_sds:.2g}'):g} SD"
    return f"{float(f'{in_sds * scale:.2g}'):g} points" if in_sds * scale <= 100 else "none"


def power_text(value: float) -> str:
    return "over 99%" if value > 0.99 else f"{min(value, 0.794) if value < TARGET_POWER else value:.0%}"


def power_answer(power: Power) -> str:
    """Yes or no, and the chance."""
    options, phrase = power.options, subject(power.alternatives)
    size = effect_size(power, options.effect_in_sds)
    if options.base_rate:
        size += f" on a base of {options.base_rate:.0%}"
    if not power.alternatives.has_interval(YOURS):
        return (
            f"No: this design would get no interval for {phrase}, so it cannot find {size}, or anything else."
        )
    lost = f", with {options.lost:.0%} of the outcomes lost" if options.lost else ""
    verdict, chance = "Yes" if power.enough else "No", power_text(power.power)
    return f"{verdict}: if {phrase} is {size}, this design finds it {chance} of the time{lost}."


def power_details(power: Power) -> list[str]:
    """The minimum detectable effect, the alternatives, and what to do if the power is too low."""
    designs, sentences = power.alternatives, []
    if (smallest := effect_size(power, power.smallest_effect)) != "none":
        sentences.append(f"The smallest effect that it finds four times in five is {smallest}.")
    if not designs.is_ordinary(YOURS):
        needed = effect_size(power, power.detectable_effect(ORDINARY))
        chance = power_text(power.power_of(ORDINARY))
        sentence = f"Ordinary randomisation would find your effect {chance} of the time"
        sentences.append(f"{sentence}." if needed == "none" else f"{sentence}, and needs {needed}.")
    return sentences if power.enough else [*sentences, remedy(power)]


def remedy(power: Power) -> str:
    """For a design with too little power."""
    best = max((RECOMMENDED, ORDINARY), key=power.power_of)
    if power.power_of(best) >= TARGET_POWER:
        method = METHODS[power.alternatives.plans[best].method].phrase
        return f"With {method} the answer is yes: {power_text(power.power_of(best))}."
    least = effect_size(power, min(map(power.detectable_effect, power.curves)))
    sentence = "No design on this network can find so small an effect"
    if least != "none":
        sentence += f": the best needs {least}"
    return f"{sentence}. More units, or a baseline to adjust for, would help."


def power_assumption(power: Power) -> str:
    correlation = CORRELATIONS[power.options.neighbour_correlation()]
    return (
        f"From simulated trials, analysed as yours would be, in which friends are {correlation.label.lower()}"
        " and spillover grows in step with the treated friends."
    )


def power_table(power: Power) -> pd.DataFrame:
    designs = power.alternatives
    rows = [
        {
            "Design": label(designs, design),
            "Chance of finding it": Percent(power.power_of(design)),
            "Smallest effect within reach": effect_size(power, power.detectable_effect(design)),
            "Counts as": rounded_size(designs.size(design)),
            "Coins": rounded_size(designs.effective_clusters(design)),
        }
        for design in distinct_designs(designs)
    ]
    return pd.DataFrame(rows, dtype=object)


def about_placebo_check(power: Power) -> list[str]:
    """Empty unless a column was named for a placebo check."""
    if not power.rehearsals:
        return []
    own, ordinary = power.rehearsals[YOURS], power.rehearsals[ORDINARY]
    if math.isnan(own.miss):
        return [f'On "{own.column}" this design would have given no estimate.']
    false_positives = "given no interval"
    if not math.isnan(own.false_alarms):
        false_positives = f"raised a false alarm {own.false_alarms:.0%} of the time"
    sentences = [
        f'On "{own.column}", with nobody treated, this design would have missed by {number(own.miss, 2)}'
        f" ({number(own.miss / own.spread, 2)} SD), and {false_positives}."
    ]
    if not math.isnan(ordinary.miss) and not power.alternatives.is_ordinary(YOURS):
        sentences.append(f"Ordinary randomisation would have missed by {number(ordinary.miss, 2)}.")
    flattered = "The design uses this very column, which flatters it."
    return [*sentences, flattered if own.is_flattered else "One column is only a rough guide."]


def about_power(power: Power) -> list[str]:
    return [power_answer(power), *power_details(power), *about_placebo_check(power)]
