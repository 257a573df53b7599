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
  //
  // Of Streamlit's markup, only the st-key- classes are public. Each private mark below has another to stand in for
  // it, and where nothing shows that a file is current, it is withheld.
  const RERUN_PATIENCE_MS = 4000; // An edit that is refused, or changes nothing, starts no run.
  const WITHHELD = "With this version of Streamlit, netdesign cannot tell whether the file has your latest changes. "
    + "Reload the page, and then download it.";
  let typed = false, edited = false, dueUntil = 0, replaying = false;
  const expectRun = () => { edited = true; dueUntil = performance.now() + RERUN_PATIENCE_MS; };
  const commit = () => { if (typed) expectRun(); typed = false; };

  const opensMenu = element => element.matches("[aria-haspopup], [aria-expanded]");
  const isDownload = button => button.closest("[data-testid=stDownloadButton]")
    || (!opensMenu(button) && [...button.querySelectorAll("span")].some(icon => icon.textContent === "download"));
  const changesSettings = element => {
    const button = element.closest("button");
    return element.closest("[role=option], [role=radio]") || (button && !opensMenu(button) && !button.closest(".modebar"));
  };

  // Undefined where there is no telling.
  const isCurrent = button => {
    const stale = button.closest("[data-stale]")?.dataset.stale;
    const script = document.querySelector("[data-test-script-state]")?.dataset.testScriptState;
    const isDue = performance.now() < dueUntil;
    if (stale === "true" || stale === "false") return stale === "false" && !isDue;
    if (script) return script === "notRunning" && !isDue;
    return edited ? undefined : true;
  };

  document.addEventListener("input", event => {
    if (event.target.matches("[type=checkbox], [type=file], [type=range]")) expectRun();
    else typed = !event.target.matches("[role=combobox]");
  }, true);
  document.addEventListener("focusout", commit, true);
  document.addEventListener("keydown", event => { if (event.key === "Enter") commit(); }, true);
  new MutationObserver(changes => {
    const hasScriptState = document.querySelector("[data-test-script-state]");
    const showsRun = ({attributeName, target: {dataset}}) => attributeName === "data-stale"
      ? !hasScriptState && dataset.stale === "true"
      : dataset.testScriptState === "running";
    if (changes.some(showsRun)) dueUntil = 0;
  }).observe(document.body, {subtree: true, attributeFilter: ["data-test-script-state", "data-stale"]});

  const keyOf = button => [...button.closest("[class*=st-key-]")?.classList ?? []].find(name => name.startsWith("st-key-"));
  const redrawn = (button, key) => {
    const shown = [...document.getElementsByClassName(key)[0]?.querySelectorAll("button") ?? []].filter(each => each.offsetParent);
    return shown.length === 1 ? shown[0] : button.isConnected && button;
  };
  const waiting = new Set();
  const clickWhenCurrent = (clicked, key) => {
    const button = redrawn(clicked, key), current = button && isCurrent(button);
    if (button && current === false) return setTimeout(clickWhenCurrent, 50, clicked, key);
    waiting.delete(key);
    document.body.classList.toggle("nd-waiting", waiting.size > 0);
    if (current === undefined) alert(WITHHELD);
    replaying = true;
    if (current) button.click();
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
    const button = event.target.closest("button");
    const copies = button?.closest(".st-key-copy_link");
    if (!copies && !(button && isDownload(button))) {
      if (changesSettings(event.target)) expectRun();
    } else if (copies ? isCurrent(button) === false : !isCurrent(button)) {
      const key = keyOf(button);
      event.stopPropagation();
      document.body.classList.add("nd-waiting");
      if (!waiting.has(key)) setTimeout(clickWhenCurrent, 50, button, key);
      waiting.add(key);
    }
  }, true);
  document.addEventListener("click", event => {
    if (event.target.closest?.(".st-key-copy_link button")) copyLink();
  });
}
