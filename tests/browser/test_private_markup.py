"""page.js, under a Streamlit that has lost some of the private markup that it reads."""

import io

import pandas as pd

from netdesign_core import load_sample, optimize

# React sets attributes through setAttribute. The renamed ones still tell the test when the page has settled.
_LOSE = """names => {
  window.setForReal ??= Element.prototype.setAttribute;
  for (const name of window.lost ?? []) for (const element of document.querySelectorAll(`[was-${name}]`)) {
    setForReal.call(element, name, element.getAttribute(`was-${name}`));
    element.removeAttribute(`was-${name}`);
  }
  window.lost = names;
  Element.prototype.setAttribute = function (name, value) {
    setForReal.call(this, names.includes(name) ? `was-${name}` : name, value);
  };
  for (const name of names) for (const element of document.querySelectorAll(`[${name}]`)) {
    element.setAttribute(name, element.getAttribute(name));
    element.removeAttribute(name);
  }
}"""


def test_a_download_is_current_or_withheld_whatever_markup_is_missing(server, visitor):
    page, network, downloads = visitor.page, load_sample("karate"), []
    page.on("download", lambda download: downloads.append(download))

    def type_seed_and_click(seed, *lost):
        page.evaluate(_LOSE, lost)
        page.locator('input[aria-label*="Seed"]').fill(str(seed))
        page.locator(".st-key-design_workbook button").filter(visible=True).click()

    def is_for(seed, download):
        book = pd.read_excel(io.BytesIO(download.path().read_bytes()), dtype={"unit": str}, engine="openpyxl")
        arms = optimize(network, method="complete", seed=seed).arms
        return book.set_index("unit")["arm"][network.units].tolist() == arms.tolist()

    visitor.open(f"{server.url}/design?network=karate&method=complete")
    for seed, name in enumerate(["data-testid", "data-stale", "data-test-script-state"], 21):
        with page.expect_download() as download:
            type_seed_and_click(seed, name)
        assert is_for(seed, download.value), name
        page.evaluate(_LOSE, [])
        visitor.settle()

    messages = []
    page.on("dialog", lambda dialog: (messages.append(dialog.message), dialog.dismiss()))
    with page.expect_event("dialog"):
        type_seed_and_click(30, "data-stale", "data-test-script-state")
    page.wait_for_url("**seed=30*")
    assert len(downloads) == 3 and "Reload" in messages[0]

    page.reload()
    visitor.settle().page.evaluate(_LOSE, ["data-stale", "data-test-script-state", "data-testid"])
    with page.expect_download() as download:
        page.locator(".st-key-design_workbook button").filter(visible=True).click()
    assert is_for(30, download.value)
