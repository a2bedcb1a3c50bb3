"use strict";

// The tab owns what is typed, and keeps it in its own storage. The server makes the study from it.
const STORE = "uncertain-ypr";
const RECONNECT_MS = 2000;
const UNITS = { length: "cm", weight: "g", catch: "t", currency: "money" };
const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const form = one("#form");
const state = JSON.parse(sessionStorage.getItem(STORE)) || { documents: {} };
let edition = 0;
let timer;
let faults = {};
let isChecked = false; // the faults are those of the form as it is
let wantsRun = false;
let jobState = "none";
const page = crypto.randomUUID(); // tells this loading of the page from a duplicate of its tab
const unanswered = new Map(); // requests by their id, which are sent again if the connection is lost
let isConnected = false;

function keep() {
  try {
    sessionStorage.setItem(STORE, JSON.stringify(state));
  } catch {
    // A long paste can fill the storage. The rest matters more.
    sessionStorage.setItem(STORE, JSON.stringify(state, (key, value) => (key.startsWith("paste.") ? "" : value)));
  }
}

function typed(kind = state.kind) {
  const found = state.documents[kind];
  const texts = found && Object.entries(found.texts).filter(([name]) => !name.startsWith("paste."));
  return found && { base: found.base, texts: Object.fromEntries(texts) };
}

function send(request) {
  Shiny.setInputValue("request", JSON.stringify({ ...request, token: state.token, page }), { priority: "event" });
}

function ask(action, details = {}) {
  const request = { action, id: crypto.randomUUID(), kind: state.kind, document: typed(), ...details };
  if (action !== "typed") unanswered.set(request.id, request);
  if (isConnected) send(request);
}

// The server has answered a new connection. It keeps this tab's files and its run, but must hear the form again.
function resume({ token, loss }) {
  state.token = token;
  keep();
  isConnected = true;
  one("#lost").hidden = true;
  if (loss) Object.assign(one("#gone"), { textContent: loss, hidden: false });
  for (const request of unanswered.values()) send(request);
  if (form.elements.length) changed();
}

// A browser closes the connection when the computer sleeps.
function reconnect() {
  if (!Shiny.shinyapp.isConnected()) Shiny.shinyapp.reconnect();
}

function say(place, text, isRefusal) {
  const line = one(`[data-place="${place}"]`) || one('[data-place="top"]');
  line.textContent = text;
  line.classList.toggle("refused", isRefusal);
}

// Show only the parts that the choices call for.
function arrange() {
  for (const row of all(".quantity", form)) {
    const sure = form.elements[`${row.dataset.field}.sure`].value;
    const names = form.elements[`${row.dataset.field}.name`];
    for (const part of all("[data-for]", row)) part.hidden = !part.dataset.for.split(" ").includes(sure);
    if (!names) continue;
    for (const part of all("[data-name]", row)) part.hidden = part.dataset.name !== names.value;
    const label = names.selectedOptions[0].text.replace(/ \(\w+\)$/, "");
    for (const box of all("input", row)) {
      box.setAttribute("aria-label", [label, ...box.getAttribute("aria-label").split(", ").slice(1)].join(", "));
    }
    row.dataset.label = label;
  }
  for (const unit of all("[data-unit]", form)) {
    unit.textContent = form.elements[`units.${unit.dataset.unit}`]?.value || UNITS[unit.dataset.unit];
  }
  for (const table of all(".table", form)) {
    const file = one("[data-file]", table).value;
    table.classList.toggle("has-file", file !== "");
    one("[data-file-name]", table).textContent = file;
  }
}

function changed(delay) {
  const texts = {};
  for (const field of all("[name]", form)) {
    texts[field.name] = field.type === "checkbox" ? (field.checked ? "yes" : "") : field.value;
  }
  state.documents[state.kind].texts = texts;
  keep();
  arrange();
  isChecked = false;
  edition += 1;
  clearTimeout(timer);
  const tell = () => {
    ask("typed", { edition });
    timer = setTimeout(() => (one("#busy").textContent = "working; the first time can take a minute"), 1500);
  };
  if (delay) timer = setTimeout(tell, delay);
  else tell();
}

function setFields(texts) {
  for (const [name, text] of Object.entries(texts)) {
    const field = form.elements[name];
    if (field?.options && ![...field.options].some((option) => option.value === text)) field.add(new Option(text, text));
    if (field) field.value = text;
  }
  changed();
}

function showForm({ kind, base, html }) {
  const pasted = Object.entries(state.documents[kind]?.texts || {}).filter(([name]) => name.startsWith("paste."));
  const focused = form.contains(document.activeElement) && (document.activeElement.id || "add-species");
  form.innerHTML = html;
  state.kind = kind;
  state.documents[kind] = { base, texts: {} };
  for (const button of all("[data-kind]")) button.setAttribute("aria-pressed", button.dataset.kind === kind);
  one("#charts").replaceChildren();
  setFields(Object.fromEntries(pasted));
  if (focused) document.getElementById(focused)?.focus();
}

function goTo(key) {
  const place = one(`[data-field="${CSS.escape(key)}"]`, form) || one("#faults");
  for (let above = place; above; above = above.parentElement) if (above.tagName === "DETAILS") above.open = true;
  place.scrollIntoView({ block: "center" });
  (all("input, select", place).sort((a, b) => (b.type === "text") - (a.type === "text")).find((x) => x.offsetParent) || one("#run")).focus();
}

function showFaults() {
  for (const line of all("[data-fault]", form)) {
    const text = (faults[line.dataset.fault] || []).join("\n");
    line.textContent = text;
    if (line.parentElement.matches(".quantity, .setting")) {
      for (const box of all("input", line.parentElement)) box.setAttribute("aria-invalid", text !== "");
    }
  }
  const items = Object.entries(faults).map(([key, texts]) => {
    const item = document.createElement("li");
    const label = one(`[data-field="${CSS.escape(key)}"]`, form)?.dataset.label;
    if (label) {
      const link = Object.assign(document.createElement("a"), { href: "#", textContent: label });
      link.addEventListener("click", (event) => (event.preventDefault(), goTo(key)));
      item.append(link, ": ");
    }
    item.append(texts.join("\n"));
    return item;
  });
  one("#faults").replaceChildren(...items);
}

function showPreview(preview) {
  if (preview.edition !== edition) return;
  clearTimeout(timer);
  ({ faults } = preview);
  isChecked = true;
  showFaults();
  for (const line of all("[data-understood]", form)) line.textContent = preview.understood[line.dataset.understood] || "";
  for (const row of all(".quantity", form)) row.classList.toggle("from-table", preview.from_tables.includes(row.dataset.field));
  for (const sheet of all("[data-sheet]", form)) sheet.innerHTML = preview.sheets[sheet.dataset.sheet] || "";
  for (const select of all("[data-columns]", form)) {
    const { value } = select;
    const columns = preview.columns[select.dataset.columns] || [];
    const wanted = value && !columns.some(([key]) => key === value) ? [...columns, [value, value]] : columns;
    if (JSON.stringify(wanted) === select.dataset.shown) continue;
    select.dataset.shown = JSON.stringify(wanted);
    select.replaceChildren(select.options[0], ...wanted.map(([key, text]) => new Option(text, key)));
    select.value = value;
  }
  if (preview.charts !== null) one("#charts").innerHTML = preview.charts;
  one("#charts").classList.toggle("stale", preview.charts === null);
  one("#busy").textContent = preview.charts === null ? "waits for the marked fields" : "";
  one("#busy").dataset.edition = edition;
  const wasOpen = one("#fold-assumed")?.open;
  one("#notes").innerHTML = preview.notes;
  if (wasOpen && one("#fold-assumed")) one("#fold-assumed").open = true;
  if (wantsRun) run();
}

function run() {
  wantsRun = !isChecked;
  const [first] = Object.keys(faults);
  say("run", wantsRun ? "Checking the form …" : first ? "Mend the marked fields first." : "", isChecked);
  if (isChecked && first) goTo(first);
  else if (isChecked) ask("run", { place: "run" });
}

function showJob(job) {
  const isRunning = job.state === "running";
  const hadFocus = document.activeElement === one("#cancel");
  one("#run").setAttribute("aria-disabled", isRunning);
  one("#progress").hidden = !isRunning;
  if (hadFocus && !isRunning) one("#run").focus();
  if (isRunning) {
    one("#stage").textContent = job.stage;
    one("#time").textContent = job.time;
    if (job.share) one("progress").value = job.share;
    else one("progress").removeAttribute("value");
  }
  const outcomes = { running: "Running. You can go on working.", cancelled: "The run was cancelled.", failed: `The run failed. ${job.error}`, done: "Finished." };
  if (job.state !== jobState) one("#outcome").textContent = outcomes[job.state] || "";
  one("#outcome").className = job.state;
  one("#finished").hidden = !job.report;
  one("#report-gone").hidden = !job.is_gone;
  if (isRunning) one("#gone").hidden = true;
  one("#stale").hidden = !job.is_stale;
  if (job.report && one("iframe").getAttribute("src") !== job.report) {
    one("iframe").src = one("#alone").href = job.report;
    if (jobState === "running" && !form.contains(document.activeElement)) {
      one("#finished h2").focus();
      one("#finished").scrollIntoView();
    }
  }
  jobState = job.state;
}

function hear(news) {
  if (news.token) resume(news);
  if (news.answered && !unanswered.delete(news.answered)) return;
  if (news.place) say(news.place, news.refused || news.said || "", Boolean(news.refused));
  else if (news.refused) say("top", news.refused, true);
  if (news.show) showForm(news.show);
  if (news.set) setFields(news.set);
  if (news.preview) showPreview(news.preview);
  if (news.job) showJob(news.job);
}

function isTooLarge(place, size) {
  const limit = Number(one("main").dataset.limit);
  const text = `That is ${(size / 1e6).toFixed(1)} MB, and the limit is ${limit / 1e6} MB. Keep only the rows and columns that the study needs.`;
  say(place, size > limit ? text : "Reading …", size > limit);
  return size > limit;
}

const encoded = (file) =>
  new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: () => reject(reader.error) });
    reader.onload = () => resolve({ name: file.name, content: reader.result.split("base64,")[1] || "" });
    reader.readAsDataURL(file);
  });

async function upload(input) {
  const files = [...input.files];
  const part = input.closest("[data-part]")?.dataset.part;
  const place = part || "top";
  try {
    if (files.length && !isTooLarge(place, files.reduce((sum, file) => sum + file.size, 0))) {
      ask(input.dataset.action, { place, part, files: await Promise.all(files.map(encoded)) });
    }
  } catch (error) {
    say(place, `The file cannot be read: ${error.message}`, true);
  }
  input.value = "";
}

function press(button) {
  const part = button.closest("[data-part]")?.dataset.part;
  const { action, kind, species, gear } = button.dataset;
  if (kind) {
    ask("show", { kind, document: typed(kind), place: "top" });
  } else if ("paste" in button.dataset) {
    const { value: text } = form.elements[`paste.${part}`];
    if (!text.trim()) say(part, "Paste the cells into the box first, with their headers.", true);
    else if (!isTooLarge(part, new Blob([text]).size)) ask("table", { place: part, part, files: [{ name: `pasted_${part}.txt`, text }] });
  } else if ("remove" in button.dataset) {
    one("[type=file]", button.closest(".table")).focus();
    setFields({ [one("[data-file]", button.closest(".table")).name]: "" });
  } else if (action === "run") {
    if (jobState !== "running") run();
  } else if (action && (action !== "clear" || confirm("Empty every field?"))) {
    ask(action, { place: part || (action === "cancel" ? "run" : "top"), species, gear, stock: typed("stock") });
  }
}

document.documentElement.lang = "en";
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", (event) => event.target.name && changed(120));
// In the capturing phase, so that Shiny's own upload never sees a file.
document.addEventListener(
  "change",
  (event) => {
    if (event.target.type === "file") {
      event.stopPropagation();
      upload(event.target);
    } else if (form.contains(event.target) && !isChecked) changed();
  },
  true,
);
document.addEventListener("click", (event) => event.target.matches("button") && press(event.target));
Shiny.addCustomMessageHandler("news", hear);
$(document).on("shiny:disconnected", () => {
  isConnected = false;
  one("#lost").hidden = false;
});
Shiny.initializedPromise.then(() => {
  ask("show");
  send({ action: "hello" });
  $(document).on("shiny:connected", () => setTimeout(() => send({ action: "hello" })));
  setInterval(reconnect, RECONNECT_MS);
});
