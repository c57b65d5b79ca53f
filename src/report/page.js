// Selecting a subformula lights the columns of its interval.
document.addEventListener("click", ({ target }) => {
  const row = target.closest("tr.reason");
  if (!row) return;
  const table = row.closest("table");
  const [from, to] = [Number(row.dataset.from), Number(row.dataset.to)];
  table.querySelectorAll("tr.reason").forEach((other) => other.classList.toggle("on", other === row));
  table.querySelectorAll(".steps td").forEach((step, at) => step.classList.toggle("on", from <= at && at < to));
  row.querySelector(".bar").scrollIntoView({ block: "nearest", inline: "nearest" });
});
