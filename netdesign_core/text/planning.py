"""How precise a design would be in a real trial, in plain sentences and tables."""

import math

import pandas as pd

from netdesign_core.design.criteria.noise import CORRELATIONS
from netdesign_core.design.criteria.precision import ESTIMANDS, effective_size
from netdesign_core.design.methods import METHODS
from netdesign_core.design.ranking import ORDINARY, RECOMMENDED, YOURS, DesignComparison
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.planning.power_curve import TARGET_POWER
from netdesign_core.text.assignments import method_name
from netdesign_core.text.tables import Percent
from netdesign_core.wording import number

ASSUMPTION = (
    "These figures are estimates, and are often off by half in either direction. They assume that"
    " neighbours' outcomes are as correlated as is usual in real data, and that spillover is proportional to"
    " the number of treated neighbours."
)
NOTABLE = 1.2  # Sizes closer than this are called about the same.
_HUGE_EFFECT = 1.0  # In SDs.
_Z_CONFIDENCE, _Z_POWER = 1.96, 0.84  # The normal quantiles for a 95% interval, and for 80% power.


def rounded_size(size: float) -> str:
    """To two digits, which is all that an effective sample size is good for."""
    return f"{float(f'{size:.2g}'):,.0f}" if size >= 1 else "less than 1"


def margin_of_error(designs: DesignComparison, design: str, estimand: str | None = None) -> float:
    """Half the width of the expected 95% confidence interval, in SDs. Infinite if there is no estimate."""
    size = designs.size(design, estimand)
    # The effective sample size is inversely proportional to the variance.
    return (
        _Z_CONFIDENCE * math.sqrt(effective_size(1.0, designs.plans[design].arms) / size)
        if size
        else math.inf
    )


def margin_text(
    designs: DesignComparison, design: str, estimand: str | None = None, unit: str = " SD"
) -> str:
    margin = margin_of_error(designs, design, estimand)
    return f"±{number(margin, 2)}{unit}" if math.isfinite(margin) else "no estimate"


def label(designs: DesignComparison, design: str) -> str:
    if design == ORDINARY:
        return "Complete randomisation"
    # A report's first page has no symbol.
    return f"{design.capitalize()}: {method_name(designs.plans[design]).replace('τ', 'tau')}"


def distinct_designs(designs: DesignComparison) -> list[str]:
    """The user's design, and those of its alternatives that are not the same design again."""
    names = [YOURS] if designs.is_recommended else [YOURS, RECOMMENDED]
    return names if any(map(designs.is_ordinary, names)) else [*names, ORDINARY]


def subject(designs: DesignComparison) -> str:
    return ESTIMANDS[designs.estimand].phrase


def _recommended_name(designs: DesignComparison) -> str:
    chooses_clusters = METHODS[designs.plans[RECOMMENDED].method].chooses_clusters
    return "balanced clusters" if chooses_clusters else "complete randomisation"


def about_real_trials(designs: DesignComparison) -> str:
    """A caution about a design that was made for τ, and not for estimating an effect."""
    if not designs.size(RECOMMENDED) or not designs.has_interval(RECOMMENDED):
        return recommendation(designs)
    opening, better = "A high τ does not make a trial precise.", _recommended_name(designs)
    if not designs.has_interval(YOURS) or not designs.size(YOURS):
        return (
            f"{opening} This design is not random enough to give a confidence interval for"
            f" {subject(designs)}; {better} would give one."
        )
    return (
        f"{opening} This design's margin of error for {subject(designs)} is"
        f" {margin_text(designs, YOURS, unit=' standard deviations')}, against"
        f" {margin_text(designs, RECOMMENDED, unit='')} with {better}."
    )


def recommendation(designs: DesignComparison) -> str:
    phrase, margin = subject(designs), margin_text(designs, RECOMMENDED, unit=" standard deviations")
    if designs.plans[YOURS].cluster_column:  # Every other design would split its groups.
        return about_own(designs)
    if not designs.size(RECOMMENDED) or not designs.has_interval(RECOMMENDED):
        return f"No design can estimate {phrase} on this network: it is too small, or too uniform."
    if not METHODS[designs.plans[RECOMMENDED].method].chooses_clusters:
        return (
            f"To estimate {phrase}, complete randomisation is as good as any design here. Its margin of"
            f" error is about {margin}."
        )
    return (
        f"To estimate {phrase}, randomise balanced clusters of neighbours. The margin of error is then"
        f" about {margin}, against {margin_text(designs, ORDINARY, unit='')} with complete randomisation."
    )


def limits(designs: DesignComparison) -> str:
    """Whether even the best design can detect only a huge effect."""
    detectable = margin_of_error(designs, RECOMMENDED) * (1 + _Z_POWER / _Z_CONFIDENCE)
    if not _HUGE_EFFECT < detectable < math.inf:
        return ""
    design = (
        "with these groups" if designs.plans[YOURS].cluster_column else "even with the recommended design"
    )
    return (
        f"This network says little about {subject(designs)}: {design}, the minimum detectable effect is"
        f" about {number(detectable, 2)} standard deviations, which is very large."
    )


def about_own(designs: DesignComparison) -> str:
    """The user's design against complete randomisation, in one sentence."""
    phrase = subject(designs)
    if not designs.size(YOURS):
        return f"This design cannot estimate {phrase} on this network."
    if not designs.has_interval(YOURS):
        return f"This design is not random enough to give a confidence interval for {phrase} in a real trial."
    own, usual = (margin_text(designs, name, unit="") for name in (YOURS, ORDINARY))
    sentence = f"This design's margin of error for {phrase} is {own} standard deviations"
    if designs.is_ordinary(YOURS):
        return f"{sentence}."
    if own == usual:
        return f"{sentence}, the same as with complete randomisation."
    return f"{sentence}, against {usual} with complete randomisation."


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
    """Whether the trial is large enough, and its power."""
    options, designs = power.options, power.alternatives
    if not designs.has_interval(YOURS):
        return (
            f"This design has no power: it is not random enough to give a confidence interval for"
            f" {subject(designs)}."
        )
    effect = f"a {ESTIMANDS[designs.estimand].label.lower()} of {effect_size(power, options.effect_in_sds)}"
    if options.base_rate:
        effect += f" on a base rate of {options.base_rate:.0%}"
    lost = f", if {options.lost:.0%} of the outcomes are missing" if options.lost else ""
    verdict = "large enough" if power.enough else "too small"
    return f"This trial is {verdict}. It has {power_text(power.power)} power to detect {effect}{lost}."


def power_details(power: Power) -> list[str]:
    """The minimum detectable effect, the alternatives, and what to do if the power is too low."""
    designs, sentences = power.alternatives, []
    if (smallest := effect_size(power, power.smallest_effect)) != "none":
        sentences.append(f"Its minimum detectable effect, at 80% power, is {smallest}.")
    if not designs.is_ordinary(YOURS):
        needed = effect_size(power, power.detectable_effect(ORDINARY))
        sentence = f"Complete randomisation would have {power_text(power.power_of(ORDINARY))} power"
        if needed != "none":
            sentence += f", and a minimum detectable effect of {needed}"
        sentences.append(f"{sentence}.")
    return sentences if power.enough else [*sentences, remedy(power)]


def remedy(power: Power, baseline_control: str = "") -> str:
    """For a design with too little power. `baseline_control` names where a baseline is set, if anywhere."""
    has_groups = bool(power.alternatives.plans[YOURS].cluster_column)  # Every other design would split them.
    best = max((RECOMMENDED, ORDINARY), key=power.power_of)
    if power.power_of(best) >= TARGET_POWER and not has_groups:
        method = METHODS[power.alternatives.plans[best].method].phrase
        return f"With {method} the power would be {power_text(power.power_of(best))}, which is enough."
    least, asked = min(map(power.detectable_effect, power.curves)), power.options.effect_in_sds
    advice = "No design reaches 80% power on this network."
    need = "The best one would need about {} times as many units, linked in the same way."
    if has_groups:
        least, advice = power.smallest_effect, "These groups are too few for 80% power."
        need = "It would take about {} times as many groups like them."
    if math.isfinite(least) and asked:
        # The minimum detectable effect shrinks with the square root of the number of units.
        times = float(f"{max((least / asked) ** 2, 1.1):.2g}")
        advice += " " + need.format(f"{times:,g}")
    if power.options.baseline_correlation:
        return advice
    where = f': set "{baseline_control}" to see by how much' if baseline_control else ""
    return f"{advice} Adjusting for a measurement from before the trial would raise the power{where}."


def power_assumption(power: Power) -> str:
    correlation = CORRELATIONS[power.options.neighbour_correlation()]
    analysed = "analysed as yours would be."
    if power.alternatives.plans[YOURS].cluster_column:
        analysed = (
            "analysed by the regression on exposure. The analysis of a finished trial of groups can"
            " differ from that, and so can its power."
        )
    return (
        f"The power comes from simulated trials, {analysed} In them,"
        f" {1 - correlation.own:.0%} of the outcome's variance is shared with nearby units, and spillover is"
        f" proportional to the number of treated neighbours. SD is the outcome's standard deviation."
    )


def power_table(power: Power) -> pd.DataFrame:
    designs = power.alternatives
    rows = [
        {
            "Design": label(designs, design),
            "Power": Percent(power.power_of(design)),
            "Minimum detectable effect": effect_size(power, power.detectable_effect(design)),
            "Effective sample size": rounded_size(designs.size(design)),
            "Effective number of clusters": rounded_size(designs.effective_clusters(design)),
        }
        for design in distinct_designs(designs)
    ]
    return pd.DataFrame(rows, dtype=object)


def about_placebo_check(power: Power) -> list[str]:
    """Empty unless a column was named for a placebo check."""
    if not power.rehearsals:
        return []
    own, complete = power.rehearsals[YOURS], power.rehearsals[ORDINARY]
    opening = f'In a placebo check on "{own.column}", with no unit treated,'
    if math.isnan(own.miss):
        return [f"{opening} this design gave no estimate."]
    false_positives = "no confidence interval"
    if not math.isnan(own.false_alarms):
        false_positives = f"a false positive in {own.false_alarms:.0%} of trials"
    sentences = [
        f"{opening} this design's estimate was typically off by {number(own.miss, 2)}"
        f" ({number(own.miss / own.spread, 2)} SD), and it gave {false_positives}."
    ]
    if not math.isnan(complete.miss) and not power.alternatives.is_ordinary(YOURS):
        sentences.append(f"With complete randomisation it was off by {number(complete.miss, 2)}.")
    optimistic = "The design uses this same column, so the check is optimistic."
    return [*sentences, optimistic if own.is_flattered else "One column is only a rough guide."]


def about_power(power: Power) -> list[str]:
    return [power_answer(power), *power_details(power), *about_placebo_check(power)]
