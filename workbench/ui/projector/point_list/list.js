// A small table whose rows may be picked. Users' text only ever goes in through `textContent`.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".list"), content = JSON.stringify(data);
  root.onclick = ({ target }) => {
    const row = target.closest("tbody tr");
    if (!row || !data.points) return;
    // A match gives way to its neighbours, which are another list. That one then takes the focus.
    window.workbenchPickedByKey = Boolean(root.querySelector(":focus-visible"));
    setTriggerValue("pick", data.points[row.sectionRowIndex]);
  };
  // The page is redrawn every second while t-SNE runs, which must not move the scroll or the focus.
  if (root.content === content) return;
  root.content = content;

  const hadFocus = root.querySelector(":focus-visible") || (window.workbenchPickedByKey && data.points);
  if (hadFocus) window.workbenchPickedByKey = false;
  const cell = (tag, column, inside) => element(tag, { className: data.figures[column] ? "figure" : "" }, inside);
  const rows = data.rows.map((texts) => element("tr", {}, ...texts.map((text, column) =>
    cell("td", column, data.points && column === 0 ? element("button", { textContent: text || "(blank)" }) : text))));
  const head = element("tr", {}, ...data.headers.map((text, column) => cell("th", column, text)));
  root.replaceChildren(element("table", { ariaLabel: data.name }, element("thead", {}, head), element("tbody", {}, ...rows)));
  root.classList.toggle("pickable", Boolean(data.points));
  root.style.maxHeight = `${data.height}px`;
  root.scrollTop = 0;
  if (hadFocus) root.querySelector("button")?.focus();

  // The list is one stop for the Tab key, and the arrow keys move within it.
  const buttons = [...root.querySelectorAll("button")];
  buttons.forEach((button, place) => { button.tabIndex = place ? -1 : 0; });
  root.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !buttons.length) return;
    buttons[buttons.indexOf(event.target) + step]?.focus();
    event.preventDefault();
  };
}
