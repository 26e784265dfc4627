// A button that has done its work often disappears, and would send the keyboard back to the top.
if (!window.workbenchKeepsFocus) {
  window.workbenchKeepsFocus = true;
  let watch;
  addEventListener("pointerdown", () => clearInterval(watch), true);
  addEventListener("keydown", ({ key, target }) => {
    clearInterval(watch);
    if ((key !== "Enter" && key !== " ") || !target.matches("button")) return;
    watch = setInterval(() => {
      if (document.activeElement !== document.body) return;
      const button = name => document.querySelector(`.st-key-${name} button:enabled`);
      (button("next") ?? button("back"))?.focus();
    }, 200);
  }, true);
}
