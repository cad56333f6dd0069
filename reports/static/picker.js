// The picker: menus that choose one view, whose figure, key and table are then loaded and shown. reports/components/picker.py
// writes the data. The URL alone says what is chosen, so links, Reload and Back all show what they name.
"use strict";
(async () => {
  const section = document.getElementById("picker");
  if (!section) return;
  const find = (selector) => section.querySelector(selector);
  const plot = find(".plot");

  function element(tag, text = "", properties = {}) {
    return Object.assign(document.createElement(tag), { textContent: text }, properties);
  }

  function complain(message) {
    Object.assign(find(".problem"), { textContent: message, hidden: !message });
  }

  // Loading. Each file is a script that calls pickerData with its own path and its packed JSON.

  const arrived = new Map();
  const loading = new Map();
  window.pickerData = (path, packed) => arrived.set(path, packed);

  async function unpacked(path) {
    await new Promise((resolve, reject) => {
      const onerror = () => reject(new Error(`${path} is missing: keep the report's whole folder together`));
      document.head.append(element("script", "", { src: path, onload: resolve, onerror }));
    });
    const bytes = Uint8Array.from(atob(arrived.get(path)), (character) => character.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  }

  function load(suffix) {
    const path = `curves/${section.dataset.name}${suffix}.js`;
    if (!loading.has(path)) loading.set(path, unpacked(path));
    return loading.get(path);
  }

  function fail(error) {
    section.classList.add("failed");
    complain(`The figure cannot be shown. ${error.message}.`);
  }

  const index = await load("").catch(fail);
  if (!index) return;
  const { menus } = index;

  // Choosing. A view is known by its number, and its value in a menu that does not apply to it is "".

  const valueOf = (view, place) => menus[place].options[index.choices[view][place]];

  function numberIn(text) {
    const [top, bottom = "1"] = text.split("/");
    return top.trim() === "" ? NaN : Number(top) / Number(bottom);
  }

  function offered(views, place) {
    const values = [...new Set(views.map((view) => valueOf(view, place)))];
    const areNumbers = values.every((value) => !Number.isNaN(numberIn(value)));
    return areNumbers ? values.sort((a, b) => numberIn(a) - numberIn(b)) : values;
  }

  const isSame = (a, b) => a === b || numberIn(a) === numberIn(b);

  function nearest(values, wanted = "") {
    if (values.includes(wanted)) return wanted;
    const bent = (text) => Math.asinh(numberIn(text)); // so that 5000 is nearer to 10000 than to 100
    const distance = (value) => Math.abs(bent(value) - bent(wanted));
    return values.reduce((best, value) => (distance(value) < distance(best) ? value : best));
  }

  // The view nearest to what is wanted, and the values that each menu offers beside it.
  function choose(wanted) {
    let views = [...index.choices.keys()];
    const offers = menus.map((menu, place) => {
      const values = offered(views, place);
      const value = nearest(values, wanted.get(menu.name) ?? index.first[menu.name]);
      views = views.filter((view) => valueOf(view, place) === value);
      return values;
    });
    return { view: views[0], offers };
  }

  function choiceOf(view) {
    const pairs = menus.map((menu, place) => [menu.name, valueOf(view, place)]);
    return new Map(pairs.filter(([, value]) => value !== ""));
  }

  function addressOf(view) {
    const encoded = (text) => encodeURIComponent(text).replaceAll("%2C", ",");
    return `?${[...choiceOf(view)].map((pair) => pair.map(encoded).join("=")).join("&")}#picker`;
  }

  // Showing. Everything from the data is set as text.

  const selects = menus.map((menu) => {
    const label = element("label", menu.label);
    find(".menus").append(label);
    return label.appendChild(element("select", "", { name: menu.name }));
  });

  function showMenus(view, offers) {
    selects.forEach((select, place) => {
      select.replaceChildren(...offers[place].map((value) => new Option(value || "varies", value)));
      select.value = valueOf(view, place);
      select.parentElement.hidden = offers[place].every((value) => value === "");
    });
  }

  function sampleOf(style) {
    const sample = element("span", style.character ?? "", { className: `sample ${style.kind} ${style.dash ?? ""}` });
    sample.style.color = style.colour;
    sample.setAttribute("aria-hidden", "true");
    return sample;
  }

  function showKey(layers) {
    const keys = layers.map((layer) => index.keys[layer.key]).filter((key) => key.label && key.meaning);
    const entries = keys.flatMap(({ label, meaning, style }) => {
      const term = element("dt", label);
      term.prepend(sampleOf(style));
      return [term, element("dd", meaning)];
    });
    find(".key").replaceChildren(...entries);
  }

  function showTable(place, { header, rows }, title) {
    const rowOf = (cells) => {
      const row = element("tr");
      row.append(...cells);
      return row;
    };
    // A line may break only at a space. A browser would also break 2.1e-09 at its minus sign.
    const cellOf = (text) => {
      const cell = element("td");
      cell.append(...String(text).split(/( )/).map((word) => (word === " " ? word : element("span", word))));
      return cell;
    };
    const bodyRow = ([first, ...rest]) => rowOf([element("th", first, { scope: "row" }), ...rest.map(cellOf)]);
    find(`${place} .chosen`).textContent = title;
    find(`${place} thead`).replaceChildren(rowOf(header.map((text) => element("th", text, { scope: "col" }))));
    find(`${place} tbody`).replaceChildren(...rows.map(bodyRow));
  }

  function showWords({ facts, command, y }) {
    find(".facts").replaceChildren(...facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
    find(".stretched").hidden = !y.stretched;
    find(".command").hidden = !command;
    find(".command pre").textContent = command;
  }

  let requests = 0;
  let shown = null;

  async function showWhatTheAddressNames() {
    const request = ++requests;
    const wanted = new Map(new URLSearchParams(location.search));
    const { view, offers } = choose(wanted);
    section.setAttribute("aria-busy", "true");
    showMenus(view, offers);
    const views = await load(`.${Math.floor(view / index.viewsPerFile)}`);
    if (request !== requests) return; // a later choice has overtaken this one
    const choice = choiceOf(view);
    const unmet = [...wanted].filter(([name, value]) => !isSame(value, choice.get(name) ?? ""));
    const asked = unmet.map(([name, value]) => `${name} = ${value}`).join(", ");
    complain(asked && `The address asks for ${asked}, and this report has no such figure. Another is shown: read its title.`);
    shown = { choice, ...views[view % index.viewsPerFile] };
    const title = shown.title.join(", ");
    section.classList.remove("failed");
    showWords(shown);
    showKey(shown.layers);
    showTable(".numbers", shown.table, title);
    if (shown.summary) showTable(".summary", shown.summary, shown.summary.title);
    plot.setAttribute("aria-label", `${title}. The table below has its numbers.`);
    await pickerFigure.draw(plot, shown, index.keys);
    if (request === requests) section.setAttribute("aria-busy", "false");
  }

  const show = () => showWhatTheAddressNames().catch(fail);

  // Downloads.

  // A number loses its thousands separators and its ×. Text that a spreadsheet would run gets an apostrophe.
  function csvCell(text) {
    if (/^-?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?(e[+-]?\d+)?×?$/.test(text)) return text.replace(/[,×]/g, "");
    const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
    return `"${inert.replaceAll('"', '""')}"`;
  }

  function downloadTable(table, filename) {
    const { choice } = shown;
    const lines = [[...choice.keys(), ...table.header], ...table.rows.map((row) => [...choice.values(), ...row])];
    const text = lines.map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("");
    const byteOrderMark = "\ufeff"; // without it, Excel misreads Greek letters
    const href = URL.createObjectURL(new Blob([byteOrderMark, text], { type: "text/csv" }));
    element("a", "", { href, download: `${filename}.csv` }).click();
  }

  function download(format) {
    const words = [section.dataset.name, ...[...shown.choice].flat()].join("-");
    const filename = words.replace(/[^\w.]+/g, "-").slice(0, 120).replace(/[-.]+$/, "");
    if (format === "csv") downloadTable(shown.table, filename);
    else if (format === "summary") downloadTable(shown.summary, `${filename}-summary`);
    else pickerFigure.download(plot, format, filename);
  }

  find(".menus").addEventListener("change", () => {
    const { view } = choose(new Map(selects.map((select) => [select.name, select.value])));
    history.pushState(null, "", addressOf(view));
    show();
  });
  for (const button of section.querySelectorAll("button[data-format]")) {
    button.addEventListener("click", () => shown && download(button.dataset.format));
  }
  window.addEventListener("popstate", show);
  await show();
  new ResizeObserver(() => {
    const hasOtherWidth = plot.layout && plot.layout.width !== plot.clientWidth;
    if (hasOtherWidth) requestAnimationFrame(() => pickerFigure.draw(plot, shown, index.keys));
  }).observe(plot);
  // The picker has grown since the browser scrolled to the fragment.
  const isFirstVisit = performance.getEntriesByType("navigation")[0]?.type === "navigate";
  if (isFirstVisit) document.querySelector(":target")?.scrollIntoView();
})();
