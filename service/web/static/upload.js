// Sends dropped or chosen files to the API, and says what became of each.

import { callApi } from "./forms.js";

const form = document.getElementById("upload");
const WAIT_SECONDS = 5;
const SIGNS = { pass: "✓", fail: "✗", incomplete: "?", ungraded: "○" };

const element = (tag, members) => Object.assign(document.createElement(tag), members);

function groupsOf(files) {
  if (document.getElementById("merge").checked) return [files];
  const endings = Object.entries(JSON.parse(form.dataset.companions));
  const groups = new Map();
  for (const file of files) {
    const [ending, leading] = endings.find(([each]) => file.name.toLowerCase().endsWith(each)) ?? [];
    const key = ending ? file.name.slice(0, -ending.length) + leading : file;
    groups.set(key, [...(groups.get(key) ?? []), file]);
  }
  return [...groups.values()];
}

async function send(files, options, names) {
  // A server that refuses a body unread may close the connection before the browser has heard why.
  if (files.reduce((sum, file) => sum + file.size, 0) > Number(form.dataset.maxBytes)) {
    throw { detail: `it is over the limit of ${form.dataset.maxBytes} bytes` };
  }
  const body = new FormData();
  for (const file of files) body.append("file", file);
  const { status, answer } = await callApi("POST", `${form.dataset.address}?${options}`, body);
  const shown = [];
  for (const [at, id] of answer.ids.entries()) {
    // The receipt has the verdict of a file's first measurement alone.
    const record = at === 0 ? answer : (await callApi("GET", `${form.dataset.address}/${id}`)).answer;
    const name = answer.ids.length > 1 ? `${names}, no. ${at + 1}` : names;
    shown.push(element("div"));
    shown[at].append(badgeOf(record), element("a", { href: `/measurements/${id}`, textContent: name }));
    if (status === 200 || answer.earlier_ids.includes(id)) shown[at].append(" (sent before)");
  }
  return shown;
}

function badgeOf({ verdict, status, error }) {
  const state = verdict ?? status;
  const word = state === "failed" ? `! no verdict: ${error}` : `${SIGNS[state] ?? "…"} ${state}`;
  return element("span", { className: `badge ${state}`, textContent: word });
}

async function upload(files) {
  const given = [...new FormData(form)].filter(([, value]) => value.trim());
  const options = new URLSearchParams([...given, ["wait", WAIT_SECONDS]]);
  const queue = groupsOf(files).map((group) => {
    const names = group.map((file) => file.name).join(" + ");
    return [group, names, element("li", { textContent: `Sending ${names}…` })];
  });
  document.getElementById("receipts").prepend(...queue.map(([, , row]) => row));
  for (const [group, names, row] of queue) {
    try {
      if (options.has("serial") && queue.length > 1) throw { detail: "one serial cannot stand for several gears" };
      row.replaceChildren(...(await send(group, options, names)));
    } catch (problem) {
      row.className = "notice bad";
      row.replaceChildren(element("strong", { textContent: `${names} was not accepted: ` }), problem.detail ?? String(problem));
    }
  }
}

if (form) {
  const input = form.querySelector("input[type=file]");
  const takeChosen = () => {
    if (input.files.length) upload([...input.files]);
    input.value = "";
  };
  input.addEventListener("change", takeChosen);
  takeChosen(); // A quick hand may have been ahead of this script.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => form.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("dragging");
    if (event.dataTransfer.files.length) upload([...event.dataTransfer.files]);
  });
}
