// The server holds the draft and writes all the HTML, escaped. This file only carries forms to it,
// puts its replies in place, and keeps the keyboard's focus somewhere useful.

const $ = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const dialog = $("dialog");
const GONE = "The annotator does not answer. Is `expose annotate` still running?";

let view = "english";
let fading;
let queue = Promise.resolve();

// One thing at a time, in the order asked, so that quick typing never meets a stale form.
function inTurn(job) {
  queue = queue.then(job).catch(reportError);
}

async function ask(action, fields) {
  const body = JSON.stringify({ ...fields, revision: $(".toolbar").dataset.revision });
  const headers = { "Content-Type": "application/json" };
  let response;
  try {
    response = await fetch(action, { method: "POST", headers, body });
  } catch {
    return { error: GONE };
  }
  const reply = await response.json().catch(() => ({}));
  if (!response.ok) reply.error ??= `The annotator refused the request (${response.status}).`;
  if (reply.workspace) showWorkspace(reply);
  return reply;
}

function say(text, isError = false) {
  const status = $("#status");
  status.textContent = text;
  status.classList.toggle("wrong", isError);
  clearTimeout(fading);
  if (!isError) fading = setTimeout(() => (status.textContent = ""), 4000);
}

function showWorkspace(reply) {
  dialog.close();
  const focused = document.activeElement.id;
  $("#workspace").innerHTML = reply.workspace;
  showView(view);
  (document.getElementById(reply.focus) ?? document.getElementById(focused))?.focus();
  say(reply.error ?? reply.status, Boolean(reply.error));
}

function showView(name) {
  view = name;
  for (const tab of all("[role=tab]")) {
    const panel = document.getElementById(tab.getAttribute("aria-controls"));
    panel.hidden = panel.id !== name;
    tab.setAttribute("aria-selected", !panel.hidden);
    tab.tabIndex = panel.hidden ? -1 : 0;
  }
  $("#source").scrollTop = ($("#source .new")?.offsetTop ?? 0) - 60;
}

async function act(action, fields) {
  const discards = action === "reload" && $("[data-changed]");
  if (discards && !confirm("Discard the edits that are not saved?")) return;
  const { error } = await ask(action, fields);
  if (error) say(error, true);
}

// The forms

function formFields() {
  const data = new FormData($("form", dialog));
  return { ...Object.fromEntries(data), values: all("[data-place]").map((input) => input.value) };
}

function complain(error = "") {
  const notice = $("[role=alert]", dialog);
  notice.textContent = error;
  notice.hidden = !error;
  if (error) notice.scrollIntoView({ block: "nearest" });
}

async function openDialog(action, fields) {
  const { html, error } = await ask(action, fields);
  if (error) return say(error, true);
  say("");
  dialog.innerHTML = html;
  if ($("#element")) await loadElements($("#element").dataset.current);
  dialog.showModal();
  if ($("[data-place]")) focusValue();
  else $("#search")?.focus();
  document.activeElement.select?.();
}

async function submit() {
  if (!dialog.open) return;
  const form = $("form", dialog);
  form.ariaBusy = true;
  const { error } = await ask(form.dataset.action, formFields());
  form.ariaBusy = false;
  complain(error);
}

// The claim form

const available = document.createElement("template");

async function loadElements(chosen = $("#element").value) {
  const { html = "", error } = await ask("elements", formFields());
  complain(error);
  available.innerHTML = html;
  $("#filter-note").textContent = $("#note", available.content)?.textContent;
  listElements(chosen);
  await loadPlaces();
}

// Names that start with the search come first, and the best match is chosen.
function listElements(chosen) {
  const wanted = $("#search").value.trim().toLowerCase();
  const name = (option) => option.value.split(/:(.*)/)[1].toLowerCase();
  const rank = (option) => [
    name(option) === wanted,
    name(option).startsWith(wanted),
    `${name(option)} ${option.dataset.words}`.toLowerCase().includes(wanted),
  ].indexOf(true);
  const byRank = (one, other) => rank(one) - rank(other);
  const groups = all("optgroup", available.content.cloneNode(true));
  for (const group of groups) {
    group.replaceChildren(...all("option", group).filter((each) => rank(each) >= 0).sort(byRank));
  }
  const list = $("#element");
  list.replaceChildren(...groups.filter((group) => group.children.length));
  list.value = chosen;
  if (!list.value && wanted) list.value = [...list.options].sort(byRank)[0]?.value;
}

async function loadPlaces() {
  const places = $("#places");
  const shown = `${$("#ontology").value} ${$("#element").value}`;
  if (places.dataset.shown === shown) return;
  const { html = "", error } = $("#element").value ? await ask("places", formFields()) : {};
  complain(error);
  places.innerHTML = html;
  places.dataset.shown = shown;
}

function focusValue() {
  const inputs = all("[data-place]");
  (inputs.find((input) => !input.value) ?? inputs.at(-1) ?? $(".primary", dialog)).focus();
}

async function check(input) {
  const typed = input.value;
  if (!dialog.open || !input.isConnected || input.dataset.checked === typed) return;
  input.dataset.checked = typed;
  const fields = { ...formFields(), place: input.dataset.place };
  const { written = typed, error } = typed ? await ask("check", fields) : {};
  const hint = $(".hint", input.parentNode);
  hint.textContent = error ?? (written === typed ? "" : `Written as ${written}`);
  hint.classList.toggle("wrong", Boolean(error));
  input.ariaInvalid = Boolean(error);
  complain();
}

// Events

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button || button.ariaDisabled === "true") return;
  const { action, dialog: form, close, ...fields } = button.dataset;
  if (button.role === "tab") showView(button.getAttribute("aria-controls"));
  else if (close !== undefined) dialog.close();
  // A second click may wait behind an edit that has renumbered everything: it is dropped.
  else if (form) inTurn(() => button.isConnected && openDialog(form, fields));
  else if (action) inTurn(() => button.isConnected && act(action, fields));
});

dialog.addEventListener("submit", (event) => {
  event.preventDefault();
  inTurn(submit);
});

dialog.addEventListener("input", ({ target }) => {
  if (target.id === "search") listElements("");
  if (target.matches("#search, #element")) inTurn(loadPlaces);
  else if (target.matches("#ontology, [name=unfiltered]")) inTurn(() => loadElements());
  else if (target.matches("[data-place]")) inTurn(() => check(target));
});

dialog.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("#search, #element")) {
    event.preventDefault();
    inTurn(() => $("#element").value && focusValue());
  } else if (event.key === "ArrowDown" && event.target.id === "search") {
    event.preventDefault();
    const list = $("#element");
    list.selectedIndex = Math.max(list.selectedIndex, 0);
    list.focus();
    inTurn(loadPlaces);
  }
});

document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const action = (event.ctrlKey || event.metaKey) && !event.shiftKey && { s: "save", z: "undo" }[event.key];
  if (step && event.target.role === "tab") {
    const tabs = all("[role=tab]");
    const next = tabs.at((tabs.indexOf(event.target) + step) % tabs.length);
    next.click();
    next.focus();
  } else if (action && !dialog.open) {
    event.preventDefault();
    inTurn(() => act(action, {}));
  }
});

$(".brand").href = location.pathname;
showView(view);
