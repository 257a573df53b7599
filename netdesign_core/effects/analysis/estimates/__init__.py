"""The tables of estimates. Each asks for fits, and all then get their intervals from one set of draws."""
