// A link opens the closed <details> that hides its target. Recent browsers do that by themselves.
"use strict";
(() => {
  function reveal() {
    const target = document.getElementById(location.hash.slice(1));
    const closed = target?.closest("details:not([open])");
    if (!closed) return;
    closed.open = true;
    target.scrollIntoView();
  }

  addEventListener("hashchange", reveal);
  reveal();
})();
