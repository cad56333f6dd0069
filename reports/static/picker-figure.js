// Draws one view of the picker with Plotly. Its points come placed already, in thousandths of the plot, because many
// of their values are far too small for a JavaScript number. A row is x, y, and maybe the two ends of an interval.
"use strict";
const pickerFigure = (() => {
  const PIXELS_PER_POINT = 1.4;
  const FONT = { family: "system-ui, Verdana, sans-serif", size: 13, color: "#1c2128" };
  const CHARACTER_WIDTH = 8;
  const LINE_HEIGHT = 19;

  // Plotly reads some HTML in its text, and TeX between dollar signs. A name may come from a user's file.
  const plain = (text) => text.replace(/[&<>$]/g, (character) => `&#${character.charCodeAt(0)};`);

  function wrapped(line, length) {
    const lines = [];
    let rest = line;
    while (rest.length > length) {
      const head = rest.slice(0, length);
      const cut = head.lastIndexOf(", ") + 1 || head.lastIndexOf(" ") + 1 || head.lastIndexOf(",") + 1 || length;
      lines.push(rest.slice(0, cut));
      rest = rest.slice(cut).trimStart();
    }
    return [...lines, rest];
  }

  function shadeOf(rows, style) {
    const [x, y] = [[], []];
    for (let corner = 0; corner < rows.length; corner += 2) {
      const [[x0, y0], [x1, y1]] = rows.slice(corner, corner + 2);
      x.push(x0, x1, x1, x0, x0, null);
      y.push(y0, y0, y1, y1, y0, null);
    }
    return { x, y, mode: "none", fill: "toself", fillcolor: style.colour, opacity: style.opacity };
  }

  function marksOf(rows, style) {
    const size = style.size * PIXELS_PER_POINT;
    const marker = { color: style.colour, symbol: style.symbol, size, line: { color: style.colour, width: 1.3 } };
    if (rows[0].length === 2) return { mode: "markers", marker };
    const array = rows.map(([, y, , high]) => high - y);
    const arrayminus = rows.map(([, y, low]) => y - low);
    return { mode: "markers", marker, error_y: { array, arrayminus, color: style.colour, thickness: 1.5, width: 0 } };
  }

  function traceOf(rows, { label, style }) {
    const trace = { type: "scatter", name: plain(label), showlegend: label !== "" };
    if (style.kind === "shade") return { ...trace, ...shadeOf(rows, style) };
    const points = { x: rows.map(([x]) => x), y: rows.map(([, y]) => y) };
    if (style.kind === "mark") return { ...trace, ...points, ...marksOf(rows, style) };
    const line = { color: style.colour, dash: style.dash, width: style.width * PIXELS_PER_POINT };
    return { ...trace, ...points, mode: "lines", line };
  }

  function axisOf({ label, ticks }) {
    return {
      title: { text: plain(label), standoff: 6, font: { size: FONT.size } },
      range: [0, 1000],
      tickvals: ticks.map(([place]) => place),
      ticktext: ticks.map(([, text]) => text),
      tickangle: 0,
      zeroline: false,
      showline: true,
      linecolor: FONT.color,
      gridcolor: "#e3e7eb",
    };
  }

  // The legend stands below the plot, in as many columns as its longest label allows.
  function legendHeight(traces, width) {
    const names = traces.filter((trace) => trace.showlegend).map((trace) => trace.name);
    const entryWidth = 50 + CHARACTER_WIDTH * Math.max(0, ...names.map((name) => name.length));
    const columns = Math.max(1, Math.floor((width - 40) / entryWidth));
    return 10 + (LINE_HEIGHT + 3) * Math.ceil(names.length / columns);
  }

  function draw(element, view, keys) {
    const width = Math.max(element.clientWidth, 300);
    const traces = view.layers.map((layer) => traceOf(layer.rows, keys[layer.key]));
    const title = view.title.flatMap((line) => wrapped(line, Math.floor((width - 16) / CHARACTER_WIDTH)));
    const longestTick = Math.max(3, ...view.y.ticks.map(([, text]) => text.length));
    const left = 38 + CHARACTER_WIDTH * longestTick;
    const margin = { t: 18 + LINE_HEIGHT * title.length, b: 60 + legendHeight(traces, width), l: left, r: 24 };
    const plotWidth = width - margin.l - margin.r;
    const plotHeight = Math.min(Math.max(0.5 * width, 280), 380);
    const height = margin.t + plotHeight + margin.b;
    const layout = {
      width,
      height,
      margin,
      font: FONT,
      title: { text: title.map(plain).join("<br>"), font: { size: 14 }, x: 0.5, y: 1 - 24 / height, yanchor: "top" },
      xaxis: axisOf(view.x),
      yaxis: axisOf(view.y),
      showlegend: true,
      legend: {
        orientation: "h",
        traceorder: "normal",
        x: (12 - margin.l) / plotWidth,
        xanchor: "left",
        y: -56 / plotHeight,
        yanchor: "top",
      },
    };
    return Plotly.react(element, traces, layout, { staticPlot: true });
  }

  function download(element, format, filename) {
    const { width, height } = element.layout;
    return Plotly.downloadImage(element, { format, filename, width, height, scale: format === "png" ? 2 : 1 });
  }

  return { draw, download };
})();
