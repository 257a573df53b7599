"""The terms that the product uses. Tooltips come from here."""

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
    "Goal": (
        "What the search tries to make best: the paper's τ, or the precision of one effect when the trial is"
        " analysed by regression."
    ),
    "τ": (
        "Tau, the published score of a design. It is high when the arms are large and many links fall between"
        " them. It does not measure how precisely an effect is estimated."
    ),
    "θ": (
        "Theta, in the paper's model of links: how far the links between two arms make further ones likely."
        " The paper sets it to 0."
    ),
    "Method": (
        "How the design is found. The exchange is the published search; annealing escapes the peaks where"
        " that stops; exact tries everything. The other four draw at random."
    ),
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
        " that you have."
    ),
    "Restarts": (
        "How many times the search begins again from a new random start (R). The best result is kept."
    ),
    "Single pass": (
        "Visit each unit once, as the paper's listing reads. Its results come from repeating until nothing"
        " changes."
    ),
    "Effort": (
        "How long annealing searches, as a multiple of the usual. More effort finds a slightly better design."
    ),
    "Balance": (
        "How far an arm's size may stray from its share. At 5%, an arm meant for 100 units holds 95 to 105."
    ),
    "Shares": "The part of the units meant for each arm, such as a budget to treat 20%.",
    "Pin": "A unit that must get a given arm. Pinned units are not randomised, so pin few.",
    "Seed": (
        "The number that every random draw follows from. The same seed gives the same design. Fix it before"
        " you look."
    ),
    "Replicates": "How many times each design is drawn, and each trial simulated, for the comparisons.",
    "Outcome model": (
        "The made-up world of the simulations: outcome = baseline + direct effect if treated + spillover from"
        " each treated neighbour + noise."
    ),
    "Baseline": "A unit's outcome with no treatment anywhere, such as a measurement from before the trial.",
    "Shape": "How spillover grows as more neighbours are treated.",
    "Similarity": "How much of their baseline and noise neighbours have in common, from 0 to 1.",
    "Estimator": "A formula that turns a trial's outcomes into an estimate of an effect.",
    "Surrounded": (
        "Horvitz–Thompson and Hájek use only units that share their arm with at least this part of their"
        " neighbours."
    ),
    "Bias": (
        "How far the estimates are from the truth on average. Its standard error (SE) is how far chance alone"
        " could move it."
    ),
    "Typical error": (
        "How far one trial's estimate is from the truth, bias and chance together (root mean squared error,"
        " RMSE)."
    ),
    "Coverage": "How often the 95% interval holds the truth. Far below 95%, the intervals mislead.",
    "Power": "The chance that a trial detects an effect of a given size, in a two-sided test at 5%.",
    "Randomisation test": (
        "Redraws part of the trial many times, to see whether chance alone could tie outcomes this closely to"
        " the neighbours' arms."
    ),
    "Weights": "With weights on, a link twice as strong carries twice the spillover.",
    "Direction": "With directions on, influence runs only one way along each link.",
}
