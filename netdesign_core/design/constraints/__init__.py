"""What an assignment must respect: sizes, fixed assignments, strata and covariate balance."""
