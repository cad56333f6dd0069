// What a reader would find wrong with the page that is open. Each function gives a list of faults, in words.
window.inspection = (() => {
  const LEAST_TEXT = 11;
  const SLACK = 2; // pixels, for rounding and for the empty edge of a glyph's box
  const CONTROLS = "a, button, select, input, textarea, summary, [role=button], [onclick]";

  const shown = (selector, root = document) =>
    [...root.querySelectorAll(selector)].filter((element) => element.checkVisibility({ visibilityProperty: true }));
  const describe = (element) => `<${element.localName}> ${[...element.textContent.trim()].slice(0, 40).join("")}`;
  const boxes = () => shown("body *:not(svg *, math *, select, input)").filter((box) => box.clientWidth > 1);

  // Whether the element holds more than it shows, along an axis whose `overflow` is one of these.
  function overflows(element, kinds) {
    const wide = element.scrollWidth > element.clientWidth + SLACK;
    const tall = element.scrollHeight > element.clientHeight + SLACK;
    if (!wide && !tall) return false;
    const style = getComputedStyle(element);
    return (wide && kinds.includes(style.overflowX)) || (tall && kinds.includes(style.overflowY));
  }

  // The line boxes of a math font reach far below its letters, so a formula is judged by the boxes of its symbols.
  function isCut(box) {
    if (!overflows(box, ["hidden", "clip"])) return false;
    const symbols = [...box.querySelectorAll("mi, mn, mo, mtext")];
    if (!symbols.length || ["hidden", "clip"].includes(getComputedStyle(box).overflowX)) return true;
    const { bottom } = box.getBoundingClientRect();
    return symbols.some((symbol) => symbol.getBoundingClientRect().bottom > bottom + 0.5);
  }

  function layout() {
    const { scrollWidth, clientWidth } = document.documentElement;
    const cut = boxes().filter((box) => box.localName !== "svg" && isCut(box));
    const spilling = shown("td, th").filter((cell) => cell.clientWidth && cell.scrollWidth > cell.clientWidth + SLACK);
    return [
      ...(scrollWidth > clientWidth ? [`the page scrolls sideways: ${scrollWidth} px`] : []),
      ...cut.map((box) => `cut off: ${describe(box)}`),
      ...spilling.map((cell) => `spills out of its cell: ${describe(cell)}`),
    ];
  }

  function shownSize(text) {
    const { a, b } = text.getScreenCTM();
    return parseFloat(getComputedStyle(text).fontSize) * Math.hypot(a, b);
  }

  // A label's box without the room above and below its letters.
  function inkOf(text) {
    const { left, right, top, bottom } = text.getBoundingClientRect();
    const { a, b } = text.getScreenCTM();
    const spare = 0.2 * shownSize(text);
    const [across, down] = Math.abs(b) > Math.abs(a) ? [spare, 0.5] : [0.5, spare];
    return { left: left + across, right: right - across, top: top + down, bottom: bottom - down };
  }

  function labelsOf(svg, name) {
    const isOpen = getComputedStyle(svg).overflow === "visible";
    const frame = (isOpen ? document.documentElement : svg).getBoundingClientRect();
    const labels = shown("text", svg).filter((text) => text.textContent.trim());
    const inks = labels.map(inkOf);
    const faults = [];
    labels.forEach((text, index) => {
      const ink = inks[index];
      const label = `“${text.textContent}” in ${name}`;
      if (shownSize(text) < LEAST_TEXT - 0.01) faults.push(`too small, at ${shownSize(text).toFixed(1)} px: ${label}`);
      if (ink.left < frame.left || ink.right > frame.right || ink.top < frame.top || ink.bottom > frame.bottom) {
        faults.push(`clipped by the edge: ${label}`);
      }
      const meets = (other) =>
        ink.left < other.right && other.left < ink.right && ink.top < other.bottom && other.top < ink.bottom;
      const met = inks.slice(0, index).findIndex(meets);
      if (met >= 0) faults.push(`overlaps “${labels[met].textContent}”: ${label}`);
    });
    return faults;
  }

  // A script cannot look inside an <img>, so its source is laid out again at the size that the image has.
  function labelsOfImage(image, source) {
    const host = document.body.appendChild(document.createElement("div"));
    const root = host.attachShadow({ mode: "open" });
    root.innerHTML = source;
    const { width, height } = image.getBoundingClientRect();
    Object.assign(root.querySelector("svg").style, { width: `${width}px`, height: `${height}px` });
    const faults = labelsOf(root.querySelector("svg"), image.getAttribute("src"));
    host.remove();
    return faults;
  }

  const images = () => shown('img[src$=".svg"]');
  const figures = (sources) => [
    ...shown("svg").flatMap((svg) => labelsOf(svg, "a drawing")),
    ...images().flatMap((image) => labelsOfImage(image, sources[image.getAttribute("src")])),
  ];

  // A page may have thousands of stops. Each must be focusable, and Tab is then pressed through one of each kind.
  function watchTab() {
    const scrollers = boxes().filter((box) => /auto|scroll/.test(getComputedStyle(box).overflow));
    const regions = scrollers.filter((box) => overflows(box, ["auto", "scroll"]));
    const controls = shown(CONTROLS).filter((control) => !control.matches(":disabled, [type=radio]:not(:checked)"));
    const kinds = new Set();
    const wanted = new Set();
    for (const stop of new Set([...controls, ...regions])) {
      const kind = [stop.localName, stop.getAttribute("class"), stop.getAttribute("name")].join();
      const isFocusable = stop.tabIndex >= 0 && !stop.matches("a:not([href], [tabindex])");
      if (!isFocusable || !kinds.has(kind)) wanted.add(stop);
      kinds.add(kind);
    }
    for (const other of [...controls, ...scrollers]) if (!wanted.has(other)) other.setAttribute("tabindex", "-1");
    const isNamed = (region) => region.matches("[aria-label], [aria-labelledby], [title]");
    const faults = [
      ...regions.filter((region) => !isNamed(region)).map((region) => `scrolls, and has no name: ${describe(region)}`),
      ...shown(":is(a, button, summary) a").map((link) => `a link inside another control: ${describe(link)}`),
    ];
    document.addEventListener("focusin", ({ target }) => {
      wanted.delete(target);
      const { outlineStyle, outlineWidth } = getComputedStyle(target);
      const isMarked = outlineStyle !== "none" && parseFloat(outlineWidth) > 0;
      if (!isMarked || target.getBoundingClientRect().right < 0) faults.push(`focus is not shown: ${describe(target)}`);
    });
    window.inspection.afterTab = () => [...faults, ...[...wanted].map((one) => `Tab misses ${describe(one)}`)];
    return new Set([...wanted, ...shown('[tabindex="0"]')]).size;
  }

  // The words of the first screen, but for formulas, commands and figures, and what is linked or defined there.
  function firstScreen() {
    const isOnIt = (box) => box.height > 0 && box.top < innerHeight && box.left < innerWidth;
    const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
    const range = document.createRange();
    const words = [];
    while (walker.nextNode()) {
      const node = walker.currentNode;
      if (node.parentElement.closest("math, pre, svg, script, select") || !node.parentElement.checkVisibility()) continue;
      for (const word of node.data.matchAll(/\S+/g)) {
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        if (!isOnIt(range.getBoundingClientRect())) break;
        words.push(word[0]);
      }
    }
    const onIt = (selector) => shown(selector).filter((element) => isOnIt(element.getBoundingClientRect()));
    return {
      text: words.join(" "),
      linked: onIt('a[href^="glossary.html#"]').map((link) => link.getAttribute("href").split("#")[1]),
      defined: onIt("dfn, dt").map((term) => term.textContent),
    };
  }

  // The texts of each column of each sortable table, after a click on its heading.
  const sortedColumns = () =>
    shown("table.sortable th button").map((button) => {
      button.click();
      const heading = button.closest("th");
      const rows = [...heading.closest("table").tBodies[0].rows];
      return [heading.textContent, rows.map((row) => row.cells[heading.cellIndex].textContent.trim())];
    });

  const imageFiles = () => images().map((image) => image.getAttribute("src"));
  return { layout, imageFiles, figures, watchTab, firstScreen, sortedColumns };
})();
