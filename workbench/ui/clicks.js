// Clicks that would do something other than what the person sees.
if (!window.workbenchGuardsClicks) {
  window.workbenchGuardsClicks = true;
  const stop = (event) => { event.preventDefault(); event.stopImmediatePropagation(); };

  // The second half of a double click would land on the next question. So would a held key.
  const isOnce = (target) => target.closest?.('[data-testid="stButton"] button')
    && !target.closest('[class*="st-key-repeatable"]');
  addEventListener("click", (event) => event.detail > 1 && isOnce(event.target) && stop(event), true);
  addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && isOnce(event.target) && stop(event), true);

  // A click on a download or a page also ends the typing in a box. It waits until the app has the text.
  const isIdle = () => document.querySelector('[data-testid="stApp"]')?.dataset.testScriptState === "notRunning";
  const pause = () => new Promise((resolve) => setTimeout(resolve, 40));
  const PATIENCE = 2000; // Some boxes are only read later, and start no run.
  let typing = null;
  addEventListener("change", ({ target }) => {
    if (!target.matches("input[type=text], input[type=number], textarea")) return;
    const own = (typing = (async () => {
      for (const start = Date.now(); isIdle() && Date.now() - start < PATIENCE;) await pause();
      while (!isIdle()) await pause();
      if (typing === own) typing = null;
    })());
  }, true);
  addEventListener("click", async (event) => {
    const link = event.target.closest?.('[data-testid="stSidebarNavLink"]');
    const DOWNLOAD = '[data-testid="stDownloadButton"] button';
    const download = event.target.closest?.(DOWNLOAD);
    if (!typing || !(link || download)) return;
    // The run may replace the button, so it is found again by its label and its place.
    const label = download?.innerText;
    const alike = () => [...document.querySelectorAll(DOWNLOAD)].filter((one) => one.innerText === label);
    const place = alike().indexOf(download);
    stop(event);
    if (event.detail > 1) return;
    while (typing) await typing;
    (link ?? alike()[place])?.click();
  }, true);
}
