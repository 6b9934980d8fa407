// @ts-check
// Conveniences only: every page works without this file.
"use strict";

for (const button of document.querySelectorAll("[data-print]")) {
  button.removeAttribute("hidden");
  button.addEventListener("click", () => window.print());
}

for (const form of document.forms) {
  form.addEventListener("submit", (event) => {
    const button = form.querySelector("button");
    if (button?.getAttribute("aria-disabled") === "true") event.preventDefault();
    button?.setAttribute("aria-disabled", "true");
    // Long enough for a slow gateway, and the buyer is not stuck if the request was lost.
    setTimeout(() => button?.removeAttribute("aria-disabled"), 20000);
  });
  if (form.hasAttribute("data-submit")) form.submit();
}

// A page restored by the Back button holds a spent form.
window.addEventListener("pageshow", (event) => {
  if (event.persisted) location.reload();
});

/**
 * @param {DOMStringMap} page the data attributes of the main element
 * @param {number} wait milliseconds
 */
function watch(page, wait) {
  setTimeout(async () => {
    try {
      const response = await fetch(page.watch ?? "");
      if (response.ok && (await response.json()).state !== page.state) return location.replace(page.refresh ?? "");
    } catch {
      // Offline for a moment: ask again.
    }
    watch(page, Math.min(wait * 1.2, 10000));
  }, wait);
}

const main = document.querySelector("main");
if (main?.dataset.watch) watch(main.dataset, 400);
