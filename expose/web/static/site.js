// Conveniences: every page works without them. Nothing here makes markup out of text; it only
// moves elements that the server has rendered.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function on(type, selector, handle) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target) handle(target, event);
  });
}

async function fetchPage(url) {
  const response = await fetch(url, { headers: { Accept: "text/html" } });
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// Leave empty fields out of the address, so that it is short enough to share.
for (const form of document.forms) {
  form.addEventListener("formdata", ({ formData }) => {
    for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
  });
}

on("keydown", "textarea", (field, event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) field.form.requestSubmit();
});

// Filter a nested list. An item stays if it, or anything inside it, matches.
function filter(input) {
  const list = document.getElementById(input.dataset.filter);
  const wanted = input.value.toLowerCase().replaceAll(" ", "");
  const matches = (name) => name.textContent.toLowerCase().replaceAll(" ", "").includes(wanted);
  list.classList.toggle("filtered", wanted !== "");
  for (const item of all("li", list)) item.hidden = !all("bdi", item).some(matches);
}
on("input", "[data-filter]", filter);

// Open a proof under its row.
on("click", "a.why", async (link, event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const row = link.closest("tr, li");
  const wasOpen = link.getAttribute("aria-expanded") === "true";
  link.setAttribute("aria-expanded", !wasOpen);
  if (wasOpen) return row.nextElementSibling.remove();
  const panel = document.createElement(row.tagName);
  const holder = row.cells ? Object.assign(panel.insertCell(), { colSpan: row.cells.length }) : panel;
  panel.className = "opened";
  holder.textContent = "Looking…";
  row.after(panel);
  const proof = await fetchPage(link.href).then((page) => page.querySelector("#proof, .error"), () => null);
  proof?.removeAttribute("id");
  holder.replaceChildren(proof ?? "The server did not answer.");
});

// The Path Analyzer: a step's direction, and suggestions that fit the steps that are ticked.
on("change", "#steps li li", async (item, event) => {
  const box = item.querySelector("input");
  box.value = item.querySelector("[data-way]").value;
  if (event.target !== box) box.checked = true;
  const steps = () => `${new URLSearchParams(all("#steps :checked[name]").map((it) => ["step", it.value]))}`;
  const asked = steps();
  const page = await fetchPage(`/paths?limit=0&${asked}`).catch(() => null);
  const choices = page?.getElementById("choices");
  if (choices && asked === steps()) document.getElementById("choices").replaceWith(choices);
});

// A wide diagram shrinks to fit, but only while it can still be read; beyond that it scrolls.
for (const diagram of all(".diagram")) diagram.style.minWidth = `${0.65 * diagram.getAttribute("width")}px`;

for (const type of ["mouseover", "focusin"]) {
  on(type, "#paths", (_, event) => {
    const route = event.target.closest("[data-edges]")?.dataset.edges.split(" ") ?? [];
    for (const edge of all("[data-edge]")) edge.classList.toggle("lit", route.includes(edge.dataset.edge));
  });
}

// Fetch again the parts that are live or not yet counted, but never from under the reader's hands.
async function refresh() {
  const parts = all("[data-refresh]");
  if (!parts.length) return;
  if (!document.hidden && document.getElementById("live")?.checked !== false) {
    const page = await fetchPage(location.href).catch(() => null);
    for (const part of parts) {
      const fresh = page?.getElementById(part.id);
      const isInUse = part.contains(document.activeElement) || part.querySelector(".opened, .menu[open]") || !getSelection().isCollapsed;
      if (fresh && !isInUse && !fresh.isEqualNode(part)) part.replaceWith(fresh);
    }
    all("[data-filter]").forEach(filter);
  }
  setTimeout(refresh, 2000);
}
setTimeout(refresh, 1000);

for (const chosen of all(".tree [aria-current], .steps :checked[name]").slice(0, 1)) {
  const list = chosen.closest(".tree, .steps");
  list.scrollTop = chosen.offsetTop - list.clientHeight / 2;
}
