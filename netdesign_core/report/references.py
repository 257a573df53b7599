"""The works that a report's methods can cite."""

from collections.abc import Iterable

# By the words that cite each of them.
_REFERENCES = {
    "Angrist, Imbens and Rubin 1996": "Angrist, J. D., Imbens, G. W. and Rubin, D. B. (1996). Identification"
    " of causal effects using instrumental variables. Journal of the American Statistical Association 91,"
    " 444–455.",
    "Athey, Eckles and Imbens 2018": "Athey, S., Eckles, D. and Imbens, G. W. (2018). Exact p-values for"
    " network interference. Journal of the American Statistical Association 113, 230–240.",
    "Borusyak and Hull 2023": "Borusyak, K. and Hull, P. (2023). Nonrandom exposure to exogenous shocks."
    " Econometrica 91, 2155–2185.",
    "Deville and Tillé 1998": "Deville, J.-C. and Tillé, Y. (1998). Unequal probability sampling without"
    " replacement through a splitting method. Biometrika 85, 89–101.",
    "Holm 1979": "Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian"
    " Journal of Statistics 6, 65–70.",
    "Hudgens and Halloran 2008": "Hudgens, M. G. and Halloran, M. E. (2008). Toward causal inference with"
    " interference. Journal of the American Statistical Association 103, 832–842.",
    "Lebbe and Dey": "Lebbe and Dey. Optimal Experimental Design for Network Experiments under Interference.",
    "Morgan and Rubin 2012": "Morgan, K. L. and Rubin, D. B. (2012). Rerandomization to improve covariate"
    " balance in experiments. Annals of Statistics 40, 1263–1282.",
    "Ugander et al. 2013": "Ugander, J. et al. (2013). Graph cluster randomization: network exposure to"
    " multiple universes. Proceedings of KDD 2013.",
}


def cited_in(paragraphs: Iterable[str]) -> list[str]:
    text = " ".join(paragraphs)
    return [reference for citation, reference in _REFERENCES.items() if citation in text]
