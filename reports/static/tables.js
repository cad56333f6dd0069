// Sorting, for every table of class "sortable". A script that builds a table calls window.makeSortable(table).
//
// A column is sorted by its cells' data-key if any of them has one, and otherwise by their text. Numbers come first,
// in order of value, then words, and missing values come last in both directions.
"use strict";
(() => {
  const MISSING = /^(|[-–—]|none|nan)$/i;
  const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
  const POWER_OF_WORD = { million: 6, billion: 9, trillion: 12 };
  // A number may have a qualifier before it, and a unit or a remark after it.
  const NUMBER = new RegExp(
    String.raw`^(?:[<>≤≥≈~]|about|over|under|at least|at most)?\s*(?<sign>[-+]?)` +
      String.raw`(?:(?<infinite>∞|inf(?:inity|inite)?)|(?<digits>\d+\.?\d*|\.\d+)(?:e(?<power>[-+]?\d+))?(?:/(?<divisor>\d+))?)` +
      String.raw`(?: (?<word>million|billion|trillion))?(?=$|[\s×%,;])`,
    "i",
  );

  // "−1,200" becomes "-1200", and "3·10⁻⁵" becomes "3e-5".
  function inAscii(text) {
    const lowered = (raised) => [...raised].map((mark) => (mark === "⁻" ? "-" : RAISED.indexOf(mark))).join("");
    return text
      .replaceAll("−", "-")
      .replace(/(?<=\d),(?=\d{3})/g, "")
      .replace(/(\s*[·×]\s*)?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)/, (_, times, raised) => `${times ? "" : 1}e${lowered(raised)}`);
  }

  // A list that sorts as the number does, or null. The power of ten is kept apart, as no double can hold 1e-5000.
  function numberIn(text) {
    const parts = NUMBER.exec(inAscii(text))?.groups;
    if (!parts) return null;
    const sign = parts.sign === "-" ? -1 : 1;
    const size = parts.infinite ? Infinity : Number(parts.digits) / Number(parts.divisor ?? 1);
    if (size === 0) return [0, 0, 0];
    if (!Number.isFinite(size)) return [sign, sign * Infinity, 0];
    const [mantissa, ownPower] = size.toExponential().split("e").map(Number);
    const power = ownPower + Number(parts.power ?? 0) + (POWER_OF_WORD[parts.word] ?? 0);
    return [sign, sign * power, sign * mantissa];
  }

  function compareLists(first, second) {
    const place = first.findIndex((value, index) => value !== second[index]);
    return place < 0 ? 0 : Math.sign(first[place] - second[place]);
  }

  const compareWords = new Intl.Collator("en", { numeric: true }).compare;

  function sortedRows(rows, column, direction) {
    const hasKeys = rows.some((row) => row.cells[column]?.hasAttribute("data-key"));
    const numbers = [];
    const words = [];
    const missing = [];
    for (const row of rows) {
      const cell = row.cells[column];
      const text = ((hasKeys ? cell?.dataset.key : cell?.textContent) ?? "").trim();
      const number = numberIn(text);
      if (number) numbers.push({ row, text, number });
      else if (MISSING.test(text)) missing.push({ row });
      else words.push({ row, text });
    }
    numbers.sort((a, b) => direction * (compareLists(a.number, b.number) || compareWords(a.text, b.text)));
    words.sort((a, b) => direction * compareWords(a.text, b.text));
    return [...numbers, ...words, ...missing].map((entry) => entry.row);
  }

  // A link cannot stand inside a button, so a heading that has one gets its button beside it.
  function buttonIn(header) {
    const button = document.createElement("button");
    button.type = "button";
    if (header.querySelector("a")) button.setAttribute("aria-label", `Sort by ${header.textContent.trim()}`);
    else button.append(...header.childNodes);
    header.append(button);
    return button;
  }

  window.makeSortable = (table) => {
    const headers = [...table.tHead.rows[0].cells];
    table.classList.add("sortable");
    headers.forEach((header, column) => {
      if (header.querySelector("button")) return;
      buttonIn(header).addEventListener("click", () => {
        const direction = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
        headers.forEach((other) => other.removeAttribute("aria-sort"));
        header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
        table.tBodies[0].append(...sortedRows([...table.tBodies[0].rows], column, direction));
      });
    });
  };

  document.querySelectorAll("table.sortable").forEach(window.makeSortable);
})();
