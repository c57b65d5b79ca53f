// Brings the lit columns into view, just right of the labels, unless they are in view already.
function reveal(table) {
  const labels = table.querySelector(".steps th").getBoundingClientRect();
  table.style.setProperty("--labels", `${labels.width}px`);
  const lit = [...table.querySelectorAll(".steps .on")].map((step) => step.getBoundingClientRect());
  if (!lit.length) return;
  const pane = table.parentElement;
  if (lit[0].left < labels.right - 1 || lit.at(-1).right > pane.getBoundingClientRect().right + 1) {
    const context = 48;
    pane.scrollLeft += lit[0].left - labels.right - context;
  }
}
document.querySelectorAll("table").forEach(reveal);

// Selecting a subformula lights the columns of its interval.
document.addEventListener("click", ({ target }) => {
  const row = target.closest("tr.reason");
  if (!row) return;
  const table = row.closest("table");
  const [from, to] = [Number(row.dataset.from), Number(row.dataset.to)];
  table.querySelectorAll("tr.reason").forEach((other) => other.classList.toggle("on", other === row));
  table.querySelectorAll(".steps td").forEach((step, at) => step.classList.toggle("on", from <= at && at < to));
  reveal(table);
});
