// Whatever scrolls can be reached by Tab, and has a name. What scrolls depends on the window's width and on what is
// open, so this is worked out again whenever the page changes size.
"use strict";
(() => {
  const CANDIDATES = "main :is(div, p, pre, span, ol, ul, li, dd, figure, section, math):not(math *)";
  const added = new Map(); // for each element, the attributes that this script gave it

  function scrolls(element) {
    const wide = element.scrollWidth > element.clientWidth + 1;
    const tall = element.scrollHeight > element.clientHeight + 1;
    if (!wide && !tall) return false;
    const style = getComputedStyle(element);
    return (wide && /auto|scroll/.test(style.overflowX)) || (tall && /auto|scroll/.test(style.overflowY));
  }

  function kindOf(element) {
    if (element.querySelector("table")) return "Table";
    if (element.querySelector("img, svg, canvas")) return "Figure";
    return element.matches("math, :has(math)") ? "Formula" : "Text";
  }

  function mark(element) {
    const wanted = { tabindex: "0" };
    // A role or a label on a formula itself would hide its mathematics from a screen reader.
    if (element.matches("math")) wanted.title = "Formula, scrolls";
    else Object.assign(wanted, { role: "group", "aria-label": `${kindOf(element)}, scrolls` });
    const lacking = Object.keys(wanted).filter((name) => !element.hasAttribute(name));
    for (const name of lacking) element.setAttribute(name, wanted[name]);
    added.set(element, lacking);
  }

  function update() {
    const scrolling = new Set([...document.querySelectorAll(CANDIDATES)].filter(scrolls));
    for (const [element, names] of added) {
      if (scrolling.has(element)) continue;
      for (const name of names) element.removeAttribute(name);
      added.delete(element);
    }
    for (const element of scrolling) if (!added.has(element)) mark(element);
  }

  new ResizeObserver(update).observe(document.querySelector("main"));
})();
