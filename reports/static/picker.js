// Draws any one of a claim's charts. They come placed already: each row is x, y and maybe the ends of an interval, in
// thousandths of the plot.
"use strict";
(() => {
  const section = document.getElementById("picker");
  if (!section) return;
  const charts = JSON.parse(section.querySelector("script").textContent);
  const { part, dist, shape } = section.querySelector("form").elements;
  const svg = section.querySelector("svg");
  const box = { left: 84, top: 10, width: 364, height: 270 };
  const x = (share) => (share * box.width) / 1000;
  const y = (share) => box.height - (share * box.height) / 1000;
  const marks = {
    case: "m-2,-2h4v4h-4z",
    numeric: "m-3,0h6m-3,-3v6",
    violated: "m-4,-4l8,8m0,-8l-8,8",
    simulated: "m-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0",
    rare: "m0,-5l5,5l-5,5l-5,-5z",
  };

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

  function layer(parent, style, rows) {
    if (style in marks) {
      const bar = (row) => (row.length > 2 ? `M${row[0]},${row[2]}V${row[3]}` : "");
      add(parent, "path", { d: rows.map((row) => `${bar(row)}M${row[0]},${row[1]}${marks[style]}`).join(""), class: style });
    } else if (style === "vacuous" || style === "false") {
      const corner = (row, index) => (index % 2 ? `H${row[0]}V${row[1]}H${rows[index - 1][0]}z` : `M${row[0]},${row[1]}`);
      add(parent, "path", { d: rows.map(corner).join(""), class: style });
    } else {
      add(parent, "polyline", { points: rows.join(" "), class: `line ${style}` });
    }
  }

  function draw() {
    const { labels, ticks, layers } = offer(shape, offer(dist, offer(part, charts)));
    svg.replaceChildren();
    const frame = add(svg, "g", { transform: `translate(${box.left},${box.top})` });
    for (const [share, label] of ticks[0]) {
      add(frame, "path", { d: `M${x(share)},0V${box.height}`, class: "grid" });
      add(frame, "text", { x: x(share), y: box.height + 15, "text-anchor": "middle" }, label);
    }
    for (const [share, label] of ticks[1]) {
      add(frame, "path", { d: `M0,${y(share)}H${box.width}`, class: "grid" });
      add(frame, "text", { x: -6, y: y(share) + 4, "text-anchor": "end" }, label);
    }
    add(frame, "text", { x: box.width / 2, y: box.height + 30, "text-anchor": "middle" }, labels[0]);
    add(svg, "text", { transform: `translate(11,${box.height / 2})rotate(-90)`, "text-anchor": "middle" }, labels[1]);
    const plot = add(frame, "svg", { width: box.width, height: box.height });
    layers.forEach(([style, label, rows], index) => {
      layer(plot, style, rows.map(([across, ...heights]) => [x(across), ...heights.map(y)]));
      const [left, top] = [box.left + 180 * (index % 2), 328 + 14 * Math.floor(index / 2)];
      const shade = style === "vacuous" || style === "false" ? 4 : 0;
      layer(svg, style, style in marks ? [[left + 10, top]] : [[left, top - shade], [left + 20, top + shade]]);
      add(svg, "text", { x: left + 26, y: top + 4 }, label);
    });
  }

  section.addEventListener("change", draw);
  section.hidden = false;
  draw();
})();
