"""The terms that the product uses. Tooltips come from here."""

from netdesign_core.design.plan import Plan
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.options import declared

_SETTINGS = declared(Plan) | declared(OutcomeModel)
GLOSSARY = {
    # The trial.
    "Unit": "One person, household, school or whatever else gets a treatment as a whole.",
    "Link": "A tie between two units along which a treatment can spread. Linked units are neighbours.",
    "Degree": "A unit's number of neighbours.",
    "Arm": "A group that gets the same treatment. The first arm is the control, which the others are"
    " compared with.",
    "Design": "A rule for deciding which unit goes into which arm. One result of that rule is an assignment.",
    "Total effect": "The total treatment effect (TTE): how much the average outcome changes if every unit is"
    " treated rather than none.",
    "Direct effect": "How much a unit's outcome changes, on average, if it alone is treated. The paper calls"
    " this the average treatment effect (ATE).",
    "Spillover": "How much a unit's outcome changes, on average, if every unit is treated but itself. The"
    " paper calls this the AIE.",
    "TTE, ATE and AIE": "The paper's names for the total effect (every unit treated), the direct effect (one"
    " unit treated alone) and the spillover (every other unit treated).",
    "Exposure": "How much treatment reaches a unit through its links: the number, or the share, of its"
    " neighbours that are treated.",
    "Baseline": "A unit's outcome with no treatment anywhere, such as a measurement from before the trial.",
    "Take-up": "The share of an arm that took its treatment. The rest are analysed in their assigned arm"
    " (intention to treat).",
    "Complier effect": "The effect on those who take the treatment when it is offered. It assumes that the"
    " offer acts only through take-up.",
    "Adjusted p-value": "With several outcomes, one may look significant by chance. Holm's method raises"
    " each p-value so that the chance of any false positive stays at 5%.",
    "Weights": "With weights on, a link twice as strong carries twice the spillover.",
    "Direction": "With directions on, influence runs only one way along each link.",
    # Designs.
    "τ": "Tau is the design criterion that Lebbe and Dey's paper maximises. It is high when the arms are"
    " large and many links run between them. It does not measure how precisely an effect is estimated.",
    "θ": _SETTINGS["theta"].help,
    "τ-optimal": "Lebbe and Dey's design. A search moves one unit at a time to another arm, and keeps each"
    " move that raises τ.",
    "Variance-optimal": "A search for the assignment that gives the chosen effect the smallest variance. It"
    " leaves so little to chance that a real trial may get no confidence interval.",
    "Complete randomisation": "The standard A/B test: the units are shuffled and dealt into arms of fixed"
    " sizes, whatever their links. Bernoulli randomisation draws each unit's arm independently instead.",
    "Balanced clusters": "The network is divided into clusters of neighbours, and whole clusters are"
    " randomised so that the arms stay alike. Every unit has the same chance of each arm, and most"
    " neighbours share an arm.",
    "Graph clusters": "The network is divided into clusters, and all of a cluster gets the same arm, at"
    " random. The 3-net rule makes small clusters, and modularity makes large ones.",
    "Whole groups": "Cluster randomisation of groups that a column names, such as classes or villages. All"
    " of a group gets the same arm.",
    "Two-stage design": "Each group is first randomised to a saturation, which is the share of its units to"
    " treat. That share of its units is then chosen at random.",
    "Eligible": "A unit that can be given a treatment. The others stay outside the trial, untreated, but can"
    " still receive spillover.",
    "Rerandomisation": "The units are randomised again until the arms are alike. The smaller the share of"
    " draws that is accepted, the more alike they are.",
    "Goal": _SETTINGS["goal"].help,
    "Method": _SETTINGS["method"].help,
    "Restarts": _SETTINGS["restarts"].help,
    "Single pass": _SETTINGS["single_pass"].help,
    "Effort": _SETTINGS["effort"].help,
    "Balance": _SETTINGS["balance"].help,
    "Shares": _SETTINGS["shares"].help,
    "Fixed assignment": _SETTINGS["pins"].help,
    "Seed": _SETTINGS["seed"].help,
    "Standardised difference": "The largest difference between two arms' means, in standard deviations."
    " Below 0.1 is slight; above 0.25 could be mistaken for an effect.",
    # Precision and power.
    "Standard deviation": "SD: how much the outcome typically varies from unit to unit. An effect of 0.2 SD"
    " is usually called small, and one of 0.8 SD large.",
    "Margin of error": "Half the width of the 95% confidence interval that the trial can expect, in standard"
    " deviations (SD) of the outcome. Smaller is better.",
    "Effective sample size": "How many unlinked units a completely randomised trial would need to be as"
    " precise. For a planned trial it is an estimate, which allows for correlation between neighbours.",
    "Effective number of clusters": "About how many independent random choices an estimate rests on. A"
    " search that always finds the same assignment has one. A confidence interval needs at least four.",
    "Power": "The probability that a trial detects an effect of a given size, in a two-sided test at the 5%"
    " level. The usual aim is 80%.",
    "Minimum detectable effect": "The smallest true effect that the trial has 80% power to detect.",
    "Correlation between neighbours": "How much the outcomes of linked units resemble each other without any"
    " treatment. The higher it is, the less a cluster's units add to each other.",
    "Intraclass correlation": "ICC: the share of the outcome's variance that lies between groups, such as"
    " classes, rather than within them.",
    "Placebo check": "Simulated trials on a real measurement from before the trial, with no unit treated."
    " Every effect that they show is an error.",
    "False positive": "A statistically significant result where the true effect is zero. A valid test gives"
    " one in at most 5% of trials.",
    # Simulations.
    "Replicates": "How many times each design is drawn, and each trial simulated, for the comparisons.",
    "Outcome model": "The rule that generates simulated outcomes: baseline + direct effect if treated +"
    " spillover from each treated neighbour + noise.",
    "Shape": _SETTINGS["shape"].help,
    "Sensitivity analysis": "The trial is simulated again in scenarios that break the analysis's"
    " assumptions, to show how far the estimate could then be from the truth.",
    "Estimator": "A formula that turns a trial's outcomes into an estimate of an effect.",
    "Difference in means": "The treated arm's average outcome minus the control arm's. It ignores spillover.",
    "Exposure threshold": "The Horvitz–Thompson and Hájek estimators use only units that share their arm"
    " with at least this share of their neighbours.",
    "Bias": "How far the estimates are from the truth on average. Its standard error (SE) says how precisely"
    " the simulation measured it.",
    "Paper's formula and table": "Lebbe and Dey's estimators are unbiased as their formulas define them. The"
    " biases in the paper's table appear only if the formulas are read another way. The Learn page has the"
    " details.",
    "RMSE": "The root mean squared error: how far one trial's estimate typically is from the truth, through"
    " bias and chance together.",
    "Coverage": "How often the 95% confidence interval contains the true effect. If that is far below 95%,"
    " the interval is too narrow.",
    # Analysis.
    "Confidence interval": "The range of effects that are compatible with the data. A 95% confidence"
    " interval contains the true effect in 95% of trials.",
    "Statistically significant": "The p-value is below 0.05, so the 95% confidence interval excludes zero. A"
    " result that is not significant does not show that there is no effect.",
    "Randomisation inference": "The confidence interval and p-value come from drawing the assignment again"
    " many times, by the rule that drew the real one. They are valid even when neighbours' outcomes are"
    " correlated.",
    "Randomisation test": "Part of the assignment is drawn again many times, to see whether chance alone"
    " could tie outcomes this closely to the neighbours' arms.",
}
