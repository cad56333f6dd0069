// The plot of any one series of a claim. Rows hold log10 of x, value, bound, estimate, low and high,
// in hundredths, the last three as differences from the value.
"use strict";
(() => {
  const section = document.getElementById("picker");
  if (!section) return;
  const { axes, series } = JSON.parse(section.querySelector("script").textContent);
  const { part, dist, shape, depth } = section.querySelector("form").elements;
  const svg = section.querySelector("svg");
  const box = { left: 56, right: 445, top: 30, bottom: 280 };

  function add(parent, tag, attributes, text = "") {
    const element = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function offer(select, choices) {
    const before = select.value;
    select.replaceChildren(...Object.keys(choices).map((name) => new Option(name, name)));
    if (Object.hasOwn(choices, before)) select.value = before;
    return choices[select.value];
  }

  function ticks(low, high) {
    const step = [1, 2, 5, 10, 20, 50, 100, 200].find((size) => (high - low) / size <= 7) ?? 1000;
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
  }

  function draw() {
    const rows = offer(shape, offer(dist, offer(part, series))).map((row) =>
      row.map((value, column) => (value === null ? null : (value + (column > 2 ? (row[1] ?? 0) : 0)) / 100)),
    );
    const seen = rows.flatMap((row) => row.slice(1, 3)).filter((value) => value !== null);
    const floor = Math.max(Math.floor(Math.min(...seen, 400)), -Number(depth.value));
    const ceiling = Math.max(Math.ceil(Math.min(Math.max(...seen), 400)), floor + 1);
    const first = Math.floor(rows[0][0]);
    const last = Math.max(Math.ceil(rows.at(-1)[0]), first + 1);
    const x = (value) => box.left + ((value - first) / (last - first)) * (box.right - box.left);
    const y = (value) => {
      const share = ((value ?? -Infinity) - floor) / (ceiling - floor);
      return box.bottom - Math.min(Math.max(share, -50), 50) * (box.bottom - box.top);
    };
    const points = (chosen, column) => chosen.map((row) => `${x(row[0])},${y(row[column])}`).join(" ");
    const label = (power) => (Math.abs(power) < 3 ? String(Number(`1e${power}`)) : `1e${power}`);

    svg.replaceChildren();
    for (const power of ticks(floor, ceiling)) {
      add(svg, "line", { x1: box.left, x2: box.right, y1: y(power), y2: y(power), class: "grid" });
      add(svg, "text", { x: box.left - 6, y: y(power) + 4, "text-anchor": "end" }, label(power));
    }
    for (const power of ticks(first, last)) {
      add(svg, "line", { x1: x(power), x2: x(power), y1: box.top, y2: box.bottom, class: "grid" });
      add(svg, "text", { x: x(power), y: box.bottom + 15, "text-anchor": "middle" }, label(power));
    }
    add(svg, "text", { x: (box.left + box.right) / 2, y: 314, "text-anchor": "middle" }, axes[part.value]);
    const simulated = rows.filter((row) => row.length > 3);
    const plot = add(svg, "svg", { width: 460, height: box.bottom + 4 });
    add(plot, "polygon", { points: `${points(simulated, 4)} ${points([...simulated].reverse(), 5)}`.trim(), class: "band" });
    add(plot, "polyline", { points: points(rows, 2), class: "bound" });
    add(plot, "polyline", { points: points(rows, 1), class: "exact" });
    for (const row of rows) {
      add(plot, "circle", { cx: x(row[0]), cy: y(row[1]), r: 1, class: "exact" });
      add(plot, "circle", { cx: x(row[0]), cy: y(row[2]), r: 1, class: "bound" });
    }
    for (const row of simulated) add(plot, "circle", { cx: x(row[0]), cy: y(row[3]), r: 4, class: "simulated" });

    add(svg, "path", { d: "M56 10h24", class: "bound" });
    add(svg, "text", { x: 85, y: 14 }, "theoretical bound");
    add(svg, "path", { d: "M200 10h24", class: "exact" });
    add(svg, "text", { x: 229, y: 14 }, axes[part.value] === "budget" ? "ceiling" : "exact");
    if (simulated.length) {
      add(svg, "circle", { cx: 290, cy: 10, r: 4, class: "simulated" });
      add(svg, "text", { x: 300, y: 14 }, "empirical, with its band");
    }
  }

  section.addEventListener("change", draw);
  section.hidden = false;
  draw();
})();
