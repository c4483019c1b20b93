// Parts of a page that arrive later (data-load), and parts that renew themselves (data-refresh, with an id).

import { drawCharts } from "./charts.js";

const PATIENCE_MS = 30_000;

async function fetchPage(address) {
  const response = await fetch(address, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (new URL(response.url).pathname === "/sign-in") location.reload();
  if (!response.ok) throw new Error(`status ${response.status}`);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

export function loadParts() {
  document.querySelectorAll("[data-load]").forEach(async (place) => {
    try {
      place.replaceChildren(...(await fetchPage(place.dataset.load)).body.childNodes);
    } catch (error) {
      place.textContent = `This could not be loaded (${error.message}). Reload the page to try again.`;
    }
    drawCharts(place);
  });
}

export async function keepFresh() {
  const stale = document.getElementById("stale");
  let freshAt = new Date();
  for (let parts; (parts = [...document.querySelectorAll("[data-refresh]")]).length; ) {
    const seconds = Math.min(...parts.map((part) => Number(part.dataset.refresh)));
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    try {
      const page = await fetchPage(location.href);
      for (const part of parts) renew(part, page.getElementById(part.id));
      freshAt = new Date();
      stale.hidden = true;
    } catch {
      // A wall screen must not go on showing old figures as if they were new.
      stale.textContent = `No answer from the server. This page is as it was at ${freshAt.toLocaleString()}.`;
      stale.hidden = false;
    }
  }
}

function renew(part, fresh) {
  // What was awaited has come, and the page is another one now.
  if (!fresh) return location.reload();
  if (fresh.outerHTML === part.outerHTML) return;
  part.replaceWith(fresh);
  drawCharts(fresh);
}
