// A button that has done its work often disappears, and would send the keyboard back to the top.
if (!window.workbenchKeepsFocus) {
  window.workbenchKeepsFocus = true;
  let watch;
  addEventListener("pointerdown", () => clearInterval(watch), true);
  addEventListener("keydown", ({ key, target }) => {
    clearInterval(watch);
    if ((key !== "Enter" && key !== " ") || !target.matches("button")) return;
    // The button for the next question takes the same place: see `button_about`.
    const place = target.closest('[class*="_about_"]')?.className.match(/st-key-(\w+)_about_/)[1];
    watch = setInterval(() => {
      if (document.activeElement !== document.body) return;
      const button = name => document.querySelector(`.st-key-${name} button:enabled`);
      (button(place) ?? button("next") ?? button("back"))?.focus();
    }, 200);
  }, true);
}
