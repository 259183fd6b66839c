// The graphical query works by links and forms alone. This follows them without leaving the page,
// and adds keys and dragging. The server reads, edits and lays out the query.

const $ = (selector) => document.querySelector(selector);
const shapes = () => [...document.querySelectorAll(".shape")];
const selected = () => $(".shape[aria-current]");
const firstField = () => $("#panel :is(select, input:not([type=hidden]), button)");
const changed = (href, parameters) => {
  const url = new URL(href, location);
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  return url;
};
const addressOf = (shape, parameters = {}) => changed(shape.getAttribute("href"), parameters);

let latest;

// Show the page at `url`. Then `target` gives the element that gets the focus.
async function show(url, target, { remember = true } = {}) {
  const request = (latest = {});
  $("#sheet").setAttribute("aria-busy", true);
  const response = await fetch(url, { headers: { Accept: "text/html" } }).catch(() => null);
  const page = new DOMParser().parseFromString((await response?.text()) ?? "", "text/html");
  if (request !== latest) return;
  const sheet = page.getElementById("sheet");
  if (!sheet) return location.assign(url); // the browser shows what went wrong
  const isEdit = sheet.querySelector("#text").value !== $("#text").defaultValue || response.redirected;
  $("#sheet").replaceWith(sheet);
  // Selecting is no step of the history, so that Back undoes an edit. A refused edit is none either.
  if (remember && !new URL(response.url).searchParams.has("do")) {
    history[isEdit ? "pushState" : "replaceState"](null, "", response.url);
  }
  fit();
  (target() ?? selected() ?? shapes()[0] ?? $("#new-node"))?.focus();
  $("#sheet > .error")?.scrollIntoView({ block: "nearest" });
  $("#said").textContent = $("#answers-title")?.textContent ?? "";
}

// A wide picture shrinks to fit, but only while it can still be read; beyond that it scrolls.
function fit() {
  const picture = $("#picture");
  if (!picture) return;
  const width = picture.getAttribute("width");
  Object.assign(picture.style, { width: "100%", height: "auto", maxWidth: `${width}px`, minWidth: `${0.75 * width}px` });
}
fit();

addEventListener("popstate", () => {
  if (!location.hash) show(location.href, selected, { remember: false });
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("#sheet form")) return;
  event.preventDefault();
  const fields = new FormData(form);
  const from = document.activeElement.id === "text" ? "text" : form.querySelector("button").id;
  const again = () => document.getElementById(from);
  const next = { node: firstField, arrow: firstField, category: selected, remove: selected };
  show(`/draw?${new URLSearchParams(fields)}`, next[fields.get("do")] ?? again);
});

let dragged = null; // the node that the pointer went down on

document.addEventListener("click", (event) => {
  const link = event.target.closest(".shape, .goals a, .starts a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const staysInPicture = link.matches(".shape") && event.detail > 0; // after a click, Delete works
  show(addressOf(link), staysInPicture ? selected : firstField);
});

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function centre(shape) {
  const { x, y, width, height } = shape.querySelector("rect").getBBox();
  return [x + width / 2, y + height / 2];
}

// The nearest shape in a direction. A step to the side counts double.
function neighbour(shape, [dx, dy]) {
  const [x, y] = centre(shape);
  const ahead = shapes().flatMap((other) => {
    const [ox, oy] = centre(other);
    const along = (ox - x) * dx + (oy - y) * dy;
    return along > 1 ? [{ other, cost: along + 2 * Math.abs((ox - x) * dy + (oy - y) * dx) }] : [];
  });
  return ahead.sort((a, b) => a.cost - b.cost)[0]?.other;
}

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Escape" && event.target.closest("#sheet")) return (selected() ?? shapes()[0])?.focus();
  const shape = event.target.closest(".shape");
  if (!shape) return;
  if (event.key in DIRECTIONS) neighbour(shape, DIRECTIONS[event.key])?.focus();
  else if (["Delete", "Backspace"].includes(event.key)) show(addressOf(shape, { do: "remove" }), selected);
  else return;
  event.preventDefault();
});

// Dragging from one node to another opens the form for an arrow, with the relations that fit both.
const JOINABLE = ".shape.variable, .shape.instance";

document.addEventListener("mousedown", (event) => {
  dragged = event.button === 0 ? event.target.closest(JOINABLE) : null;
  if (dragged) event.preventDefault(); // or the browser would drag the link
});

document.addEventListener("mousemove", (event) => {
  if (!dragged?.isConnected) return;
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform($("#picture").getScreenCTM().inverse());
  $("#band").setAttribute("d", dragged.contains(event.target) ? "" : `M${centre(dragged)}L${x},${y}`);
});

document.addEventListener("mouseup", (event) => {
  const [start, end] = [dragged, event.target.closest?.(JOINABLE)];
  dragged = null;
  $("#band")?.removeAttribute("d");
  if (start && end && end !== start) show(addressOf(start, { to: end.dataset.at }), firstField);
});
