// What Streamlit cannot do from Python: keep the history short, pass on the arrow keys, hold a download until the
// page has caught up, and copy the link.
if (!window.netdesignIsSetUp) {
  window.netdesignIsSetUp = true;

  // Streamlit adds a step to the history for each new query. Only another page is a step that Back can undo.
  const pushState = history.pushState.bind(history);
  history.pushState = (state, title, address) => {
    const isSamePage = new URL(address, location.href).pathname === location.pathname;
    if (isSamePage) history.replaceState(state, title, address);
    else pushState(state, title, address);
  };

  // Streamlit's shortcuts ignore a key that goes to an input, and Present leaves the focus on one.
  document.addEventListener("keydown", event => {
    const side = {ArrowLeft: "left", ArrowRight: "right"}[event.key];
    const isPlain = !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey);
    if (!side || !isPlain || !event.target.matches?.("[type=checkbox]")) return;
    const button = document.querySelector(`.st-key-slide_${side} button`);
    if (!button) return;
    event.stopPropagation();
    event.preventDefault();
    button.click();
  }, true);

  // A download button gives the file of the run that drew it. Typing a seed and clicking at once would give the
  // old seed's file, so such a click waits until the new run has drawn the button again.
  const RERUN_PATIENCE_MS = 4000; // An edit that is refused, or changes nothing, starts no run.
  const CONTROLS = [
    "[role=option]", "[role=radio]", "[data-testid^=stNumberInputStep]", "[data-testid=stButton]",
  ].join();
  let typed = false, dueUntil = 0, replaying = false;
  const expectRun = () => { dueUntil = performance.now() + RERUN_PATIENCE_MS; };
  const commit = () => { if (typed) expectRun(); typed = false; };
  const isCurrent = holder => holder?.dataset.stale === "false" && performance.now() >= dueUntil;

  document.addEventListener("input", event => {
    if (event.target.matches("[type=checkbox], [type=file], [type=range]")) expectRun();
    else typed = !event.target.matches("[role=combobox]");
  }, true);
  document.addEventListener("focusout", commit, true);
  document.addEventListener("keydown", event => { if (event.key === "Enter") commit(); }, true);
  new MutationObserver(changes => {
    if (changes.some(change => change.target.dataset.testScriptState === "running")) dueUntil = 0;
  }).observe(document.body, {subtree: true, attributeFilter: ["data-test-script-state"]});

  const waiting = new Set();
  const clickWhenCurrent = key => {
    const holder = document.getElementsByClassName(key)[0];
    if (holder && !isCurrent(holder)) return setTimeout(clickWhenCurrent, 50, key);
    waiting.delete(key);
    document.body.classList.toggle("nd-waiting", waiting.size > 0);
    replaying = true;
    [...holder?.querySelectorAll("button") ?? []].find(button => button.offsetParent)?.click();
    replaying = false;
  };

  const copyLink = () => {
    const byHand = () => prompt("Copy this link:", location.href);
    // A class's server often has no https, and so no clipboard.
    if (navigator.clipboard) navigator.clipboard.writeText(location.href).catch(byHand);
    else byHand();
  };

  document.addEventListener("click", event => {
    if (replaying || !event.target.closest) return;
    commit();
    const holder = event.target.closest("[data-testid=stElementContainer]");
    const key = [...holder?.classList ?? []].find(name => name.startsWith("st-key-"));
    const copies = key === "st-key-copy_link" && event.target.closest("button");
    if (!copies && !event.target.closest("[data-testid=stDownloadButton] button")) {
      if (event.target.closest(CONTROLS)) expectRun();
    } else if (key && !isCurrent(holder)) {
      event.stopPropagation();
      document.body.classList.add("nd-waiting");
      if (!waiting.has(key)) setTimeout(clickWhenCurrent, 50, key);
      waiting.add(key);
    }
  }, true);
  document.addEventListener("click", event => {
    if (event.target.closest?.(".st-key-copy_link button")) copyLink();
  });
}
