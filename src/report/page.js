// Selecting a subformula lights the columns of its interval. The first column holds the labels.
document.addEventListener("click", ({ target }) => {
  const row = target.closest("tr.reason");
  if (!row) return;
  const table = row.closest("table");
  const [from, to] = [Number(row.dataset.from), Number(row.dataset.to)];
  table.querySelectorAll("tr.reason").forEach((other) => other.classList.toggle("on", other === row));
  table.querySelectorAll("col").forEach((column, at) => column.classList.toggle("on", at > from && at <= to));
  row.querySelector(".bar").scrollIntoView({ block: "nearest", inline: "nearest" });
});
