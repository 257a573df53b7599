"""From a table of results to arms, outcomes and covariates."""
