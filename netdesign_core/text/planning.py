"""How precise a design would be in a real trial, in plain sentences and tables."""

import math

import pandas as pd

from netdesign_core.design.criteria.precision import ESTIMANDS, effective_size
from netdesign_core.design.ranking import ORDINARY, RECOMMENDED, YOURS, DesignComparison
from netdesign_core.effects.planning.options import PowerOptions
from netdesign_core.effects.planning.power import Power
from netdesign_core.effects.planning.power_curve import TARGET_POWER
from netdesign_core.effects.planning.sample_size import SampleSize
from netdesign_core.network.generators import GROUP_COLUMN
from netdesign_core.text.assignments import method_name
from netdesign_core.wording import counted, listed, number

NOTABLE = 1.2  # Sizes closer than this are called about the same.
_MANY_GROUPS = 200
_HUGE_EFFECT = 1.0  # In SDs.
_Z_CONFIDENCE, _Z_POWER = 1.96, 0.84  # The normal quantiles for a 95% interval, and for 80% power.


def assumption(designs: DesignComparison) -> str:
    return (
        "These figures are estimates, and are often off by half in either direction. They assume"
        f" {_assumed(designs)}."
    )


def _assumed(designs: DesignComparison) -> str:
    """The shape of the spillover matters only to a design that can estimate it."""
    if designs.size(YOURS, "aie"):
        shape = "that spillover is proportional to the number of treated neighbours"
        return f"{shape}, and {designs.assumed.in_full}"
    return designs.assumed.in_full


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


def design_phrase(designs: DesignComparison, design: str) -> str:
    plan = designs.plans[design]
    if plan.saturations:
        shares = listed([f"{share:.0%}" for share in plan.saturations])
        return f'a two-stage design that treats {shares} of each "{plan.cluster_column}"'
    if plan.cluster_column:
        return f'whole groups of "{plan.cluster_column}"'
    return "balanced clusters" if plan.method_class.chooses_clusters else plan.method_class.phrase


def about_real_trials(designs: DesignComparison) -> str:
    """A caution about a design that was made for τ, and not for estimating an effect."""
    if designs.is_recommended or not designs.size(RECOMMENDED) or not designs.has_interval(RECOMMENDED):
        return recommendation(designs)
    opening, better = "A high τ does not make a trial precise.", design_phrase(designs, RECOMMENDED)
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
    own, best = designs.plans[YOURS], designs.plans[RECOMMENDED]
    if not designs.size(RECOMMENDED) or not designs.has_interval(RECOMMENDED):
        return f"No design can estimate {phrase} on this network: it is too small, or too uniform."
    if designs.is_recommended:
        return about_own(designs)
    splits = own.cluster_column and not own.saturations and (best.saturations or not best.cluster_column)
    proviso = ", if the groups may be split" if splits else ""
    yours = "none with yours"
    if designs.has_interval(YOURS) and designs.size(YOURS):
        yours = f"{margin_text(designs, YOURS, unit='')} with yours"
    return (
        f"To estimate {phrase}, use {design_phrase(designs, RECOMMENDED)}{proviso}. The margin of error is"
        f" then about {margin}, against {yours}."
    )


def limits(designs: DesignComparison) -> str:
    """Whether even the best design can detect only a huge effect."""
    detectable = margin_of_error(designs, RECOMMENDED) * (1 + _Z_POWER / _Z_CONFIDENCE)
    if not _HUGE_EFFECT < detectable < math.inf:
        return ""
    return (
        f"This network says little about {subject(designs)}: even with the recommended design, the minimum"
        f" detectable effect is about {number(detectable, 2)} standard deviations, which is very large."
    )


def about_own(designs: DesignComparison) -> str:
    """The user's design against complete randomisation, in one sentence."""
    phrase = subject(designs)
    if not designs.size(YOURS):
        return f"This design cannot estimate {phrase} on this network."
    if not designs.has_interval(YOURS):
        return f"This design is not random enough to give a confidence interval for {phrase} in a real trial."
    own, usual = (margin_text(designs, name, unit="") for name in (YOURS, ORDINARY))
    opening = "This" if designs.assumed.icc is None else f"At an ICC of {designs.assumed.icc_text}, this"
    sentence = f"{opening} design's margin of error for {phrase} is {own} standard deviations"
    if designs.is_ordinary(YOURS):
        return f"{sentence}."
    if own == usual:
        return f"{sentence}, the same as with complete randomisation."
    return f"{sentence}, against {usual} with complete randomisation."


def effect_size(power: Power, in_sds: float) -> str:
    """In the terms in which the user put the question. It is "none" if the outcome has no room for it."""
    options = power.options
    if not math.isfinite(in_sds) or in_sds > options.largest_effect * (1 + 1e-9):
        return "none"
    return in_own_terms(options, in_sds)


def in_own_terms(options: PowerOptions, in_sds: float) -> str:
    def short(value: float) -> str:
        # The user's own effect is given as typed.
        return f"{float(f'{value:.{6 if in_sds == options.effect_in_sds else 2}g}'):,.12g}"

    if options.points_per_sd:
        points = min(
            float(short(in_sds * options.points_per_sd)), options.largest_effect * options.points_per_sd
        )
        return f"{points:.6g} points"
    return f"{short(in_sds * options.sd)} ({number(in_sds, 2)} SD)" if options.sd else f"{short(in_sds)} SD"


def asked_effect(options: PowerOptions, estimand: str) -> str:
    size = in_own_terms(options, options.effect_in_sds)
    if (options.effect if options.points is None else options.points) < 0:
        size = f"−{size}"
    effect = f"a {ESTIMANDS[estimand].label.lower()} of {size}"
    return f"{effect} on a base rate of {options.base_rate:.0%}" if options.base_rate else effect


def about_scenario(options: PowerOptions, estimand: str, has_links: bool) -> str:
    """What the simulated trials of a plan are made from."""
    direct, spillover = options.effects(estimand)
    sentence = f"These trials have the effect that you want to detect: {asked_effect(options, estimand)}."
    if options.take_up_rate < 1:
        sentence += f" Only {options.take_up_rate:.0%} take up the treatment."
    if has_links:
        sentence += (
            f" That comes to a direct effect of {number(direct, 2)} SD, and a spillover of"
            f" {number(spillover, 2)} SD."
        )
    return f"{sentence} No outcome is missing in them." if options.lost else sentence


def power_text(value: float) -> str:
    return "over 99%" if value > 0.99 else f"{min(value, 0.794) if value < TARGET_POWER else value:.0%}"


def size_needed(power: Power, design: str = YOURS) -> str:
    """Empty if no size would do."""
    if (size := power.needed[design]) is None:
        return ""
    if size.groups is None or size.groups == size.units:
        return f"{rounded_up(size.units):,} units"
    groups = groups_needed(size)
    column = power.alternatives.assumed.column
    # A design's own clusters could be taken for the groups that are meant.
    is_plain = column == GROUP_COLUMN or power.alternatives.plans[design].cluster_column
    noun = "groups" if is_plain else f'"{column}" groups'
    return f"{groups:,} {noun} ({round(groups * size.units / size.groups):,} units)"


def groups_needed(size: SampleSize) -> int:
    assert size.groups is not None
    return size.groups if size.is_simulated or size.groups < _MANY_GROUPS else rounded_up(size.groups)


def rounded_up(count: int) -> int:
    """To two digits, since the number of units needed is only an estimate."""
    step = 10 ** max(len(str(count)) - 2, 0)
    return -(-count // step) * step


def power_answer(power: Power) -> str:
    """Whether the trial is large enough, its power, and the size that it needs."""
    options, designs, size = power.options, power.alternatives, power.needed[YOURS]
    if not designs.size(YOURS):
        return f"This design has no power: it cannot estimate {subject(designs)} on this network."
    need = f" It would need about {size_needed(power)} for 80% power." if size else ""
    if not designs.has_interval(YOURS):
        fault = "has too few groups" if designs.plans[YOURS].cluster_column else "is not random enough"
        reason = f"it {fault} to give a confidence interval for {subject(designs)}"
        return f"This design has no power: {reason}.{need}"
    conditions = [designs.assumed.in_short]
    if options.take_up_rate < 1:
        conditions.append(f"{options.take_up_rate:.0%} take-up")
    if options.lost:
        conditions.append(f"{options.lost:.0%} of the outcomes missing")
    if size and power.enough:
        need = f" About {size_needed(power)} would give 80% power."
    return (
        f"This trial is {'large enough' if power.enough else 'too small'}. It has {power_text(power.power)}"
        f" power to detect {asked_effect(options, designs.estimand)}, assuming {listed(conditions)}.{need}"
    )


def about_difference(power: Power) -> str:
    """Empty unless the difference in means has clearly more power than the planned estimate."""
    if power.power_of_difference < power.power + 0.03:
        return ""
    return (
        f"The power to detect any difference between the arms is {power_text(power.power_of_difference)}, if"
        f" {power.options.spillover_share:.0%} of the total effect is spillover. That test shows that the"
        " treatment did something, but not what treating everyone would do."
    )


def power_details(power: Power) -> list[str]:
    """The minimum detectable effect, the alternatives, and what to do if the power is too low."""
    designs, sentences = power.alternatives, []
    if (smallest := effect_size(power, power.smallest_effect)) != "none":
        sentences.append(f"Its minimum detectable effect, at 80% power, is {smallest}.")
    sentences.append(about_difference(power))
    is_in_remedy = not power.enough and designs.is_ordinary(RECOMMENDED)
    if not (designs.is_ordinary(YOURS) or is_in_remedy):
        needed = effect_size(power, power.detectable_effect(ORDINARY))
        sentence = f"Complete randomisation would have {power_text(power.power_of(ORDINARY))} power"
        if needed != "none":
            sentence += f", and a minimum detectable effect of {needed}"
        sentences.append(f"{sentence}.")
    return list(filter(None, sentences if power.enough else [*sentences, remedy(power)]))


def remedy(power: Power, baseline_control: str = "") -> str:
    """For a design with too little power. `baseline_control` names where a baseline is set, if anywhere."""
    designs, sentences = power.alternatives, []
    better, chance = design_phrase(designs, RECOMMENDED), power_text(power.power_of(RECOMMENDED))
    if power.power_of(RECOMMENDED) >= TARGET_POWER:
        return f"With {better} the power would be {chance}, which is enough."
    sentences.append("No design reaches 80% power at this size.")
    if not designs.is_recommended and (size := size_needed(power, RECOMMENDED)):
        sentences.append(f"With {better} the power would be {chance}, and about {size} would be enough.")
    if not power.options.baseline_correlation:
        where = f': set "{baseline_control}" to see by how much' if baseline_control else ""
        sentences.append(f"Adjusting for a measurement from before the trial would raise the power{where}.")
    return " ".join(sentences)


def about_size(power: Power) -> str:
    """Where the size needed comes from."""
    if (size := power.needed[YOURS]) is None:
        return ""
    if size.is_simulated:
        return f"The size needed was confirmed by simulating trials of {counted(size.groups or 0, 'group')}."
    kind = "groups" if size.groups and size.groups < size.units else "units"
    return (
        f"The size needed is about {number(size.times, 2)} times as many {kind} like these, since precision"
        " grows in proportion to their number."
    )


def power_assumption(power: Power) -> str:
    source = f' The ICC was estimated from "{power.options.icc_from}".' if power.options.icc_from else ""
    return (
        "The power comes from simulated trials, analysed as yours would be. They assume"
        f" {_assumed(power.alternatives)}.{source} {about_size(power)}"
        " SD is the outcome's standard deviation."
    ).replace("  ", " ")


def power_table(power: Power) -> pd.DataFrame:
    designs = power.alternatives
    rows = [
        {
            "Design": label(designs, design),
            "Power": power_text(power.power_of(design)),
            "Minimum detectable effect": effect_size(power, power.detectable_effect(design)),
            "Needed for 80% power": size_needed(power, design) or "none would do",
            "Effective sample size": rounded_size(designs.size(design)),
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
