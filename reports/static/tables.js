// Sorting for every table of class "sortable". A cell's data-key, if it has one, is its numeric value.
"use strict";
for (const table of document.querySelectorAll("table.sortable")) {
  const headers = [...table.tHead.rows[0].cells];
  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      const direction = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headers.forEach((other) => other.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      const key = (cell) => (Number.isNaN(Number(cell.dataset.key)) ? -Number.MAX_VALUE : Number(cell.dataset.key));
      const compare = (a, b) =>
        "key" in a.dataset ? key(a) - key(b) : a.textContent.localeCompare(b.textContent, "en", { numeric: true });
      const rows = [...table.tBodies[0].rows].sort((a, b) => direction * compare(a.cells[column], b.cells[column]));
      table.tBodies[0].append(...rows);
    });
  });
}
