// Shows a table, whose HTML the server has escaped, with a button that copies it for a document.
export default function ({ data, parentElement }) {
  const holder = parentElement.querySelector(".holder") ?? document.createElement("div");
  holder.className = "holder";
  holder.innerHTML = data.html;
  const table = holder.firstElementChild;
  const button = document.createElement("button");
  const label = `Copy ${data.name}`;
  button.textContent = label;
  button.setAttribute("aria-live", "polite");
  holder.append(button);
  parentElement.append(holder);

  const plain = () =>
    [...table.querySelectorAll("tr")]
      .map((row) =>
        [...row.cells].map((cell) => guarded(cell.textContent) + "\t".repeat(cell.colSpan - 1)).join("\t"),
      )
      .join("\n");

  button.onclick = () => {
    // Unlike navigator.clipboard, this also works on a host that is served without HTTPS.
    const fill = (event) => {
      event.clipboardData.setData("text/html", `<meta charset="utf-8">${data.html}`);
      event.clipboardData.setData("text/plain", plain());
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    const copied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    button.textContent = copied ? "Copied" : "Select the table and copy it";
    setTimeout(() => (button.textContent = label), 3000);
  };
}

// Plain text may be pasted into a spreadsheet, which must not run it.
function guarded(text) {
  return /^\s*[=+\-@]/.test(text) ? `'${text}` : text;
}
