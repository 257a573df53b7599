"""The terms that the product uses. Tooltips come from here."""

from netdesign_core.design.plan import Plan
from netdesign_core.effects.outcomes import OutcomeModel
from netdesign_core.options import declared

_SETTINGS = declared(Plan) | declared(OutcomeModel)
GLOSSARY = {
    "Unit": "One person, household, school or whatever else gets a treatment as a whole.",
    "Link": "A tie between two units along which a treatment can spread. Linked units are neighbours.",
    "Arm": (
        "A group that gets the same treatment. The first arm is the control, which the others are compared"
        " with."
    ),
    "Design": "A rule for deciding which unit goes into which arm.",
    "Total effect": "How much the mean outcome changes if everyone is treated rather than no one (TTE).",
    "Direct effect": "How much a unit's outcome changes if it alone is treated (ATE).",
    "Spillover": "How much a unit's outcome changes if everyone is treated but the unit itself (AIE).",
    "Exposure": (
        "How much treatment reaches a unit through its links: the number, or the share, of its neighbours"
        " that are treated."
    ),
    "Goal": _SETTINGS["goal"].help,
    "τ": (
        "Tau, the published score of a design. It is high when the arms are large and many links fall between"
        " them. It does not measure how precisely an effect is estimated."
    ),
    "θ": _SETTINGS["theta"].help,
    "Method": _SETTINGS["method"].help,
    "Complete randomisation": (
        "The ordinary A/B test: shuffle the units and deal them into arms of fixed sizes. Bernoulli flips a"
        " coin for each unit instead."
    ),
    "Cluster randomisation": (
        "Cut the network into clusters, and give all of a cluster the same arm. A 3-net makes small clusters,"
        " modularity large ones."
    ),
    "Rerandomisation": (
        "Draw again until the arms are alike in their links. The smaller the share of draws accepted, the"
        " more alike."
    ),
    "Effective sample size": (
        "How many units a trial with no spillover would need to be as precise. It cannot exceed the number"
        " that you have. It takes noise to be independent, so for a real trial read the expected size."
    ),
    "Restarts": _SETTINGS["restarts"].help,
    "Single pass": _SETTINGS["single_pass"].help,
    "Effort": _SETTINGS["effort"].help,
    "Balance": _SETTINGS["balance"].help,
    "Shares": _SETTINGS["shares"].help,
    "Pin": _SETTINGS["pins"].help,
    "Seed": _SETTINGS["seed"].help,
    "Replicates": "How many times each design is drawn, and each trial simulated, for the comparisons.",
    "Outcome model": (
        "The made-up world of the simulations: outcome = baseline + direct effect if treated + spillover from"
        " each treated neighbour + noise."
    ),
    "Baseline": "A unit's outcome with no treatment anywhere, such as a measurement from before the trial.",
    "Shape": _SETTINGS["shape"].help,
    "Similarity": _SETTINGS["similarity"].help,
    "Estimator": "A formula that turns a trial's outcomes into an estimate of an effect.",
    "Surrounded": (
        "Horvitz–Thompson and Hájek use only units that share their arm with at least this part of their"
        " neighbours."
    ),
    "Bias": (
        "How far the estimates are from the truth on average. Its standard error (SE) is how far chance alone"
        " could move it."
    ),
    "Two readings": (
        "The paper's estimators are unbiased as it defines them. Its table of biases comes back only if they"
        " are read another way. Learn has the details, under The paper's results."
    ),
    "Widest gap": (
        "The largest difference between two arms, in standard deviations. Below 0.1 is slight; above 0.25"
        " could pass for an effect."
    ),
    "Typical error": (
        "How far one trial's estimate is from the truth, bias and chance together (root mean squared error,"
        " RMSE)."
    ),
    "Coverage": "How often the 95% interval holds the truth. Far below 95%, the intervals mislead.",
    "Redrawing": (
        "The interval comes from drawing the assignment again many times, by the rule that drew the real one."
        " It holds even when friends resemble each other."
    ),
    "Coins": (
        "About how many independent coin flips an estimate rests on. A search that always finds the same"
        " split has one. Below four there is no interval."
    ),
    "Patches": (
        "The network is cut into patches of friends, and lots are drawn for whole patches. Everyone has the"
        " same chance, and most friends share an arm."
    ),
    "Expected size": (
        "How many units a trial of strangers, with no spillover, would need to be as precise. It allows for"
        " friends being alike, and is an estimate."
    ),
    "Rehearsal": "Trials on a real measure from before, with nobody treated. Every effect that they show"
    " is an error.",
    "Take-up": "The part of an arm that took its treatment. The rest stay in their assigned arm.",
    "Power": "The chance that a trial detects an effect of a given size, in a two-sided test at 5%.",
    "Randomisation test": (
        "Redraws part of the trial many times, to see whether chance alone could tie outcomes this closely to"
        " the neighbours' arms."
    ),
    "Weights": "With weights on, a link twice as strong carries twice the spillover.",
    "Direction": "With directions on, influence runs only one way along each link.",
}
