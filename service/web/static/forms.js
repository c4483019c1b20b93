// A form with data-api="METHOD address" sends its fields to the API as JSON, and shows a refusal at its field.
// Names are paths, such as tolerance.class. data-then is where to go next; {name} stands for a member of the answer.
// Give it method="dialog": then a click that comes before this script has loaded does nothing, and loses no input.

const MOST_IN_MARKED_GROUP = 9;
// A form with data-show opens that page, with the JSON in its address.

export async function callApi(method, address, body) {
  let response;
  try {
    response = await fetch(address, { method, body });
  } catch {
    throw { detail: "The server did not answer. Check the connection, and try again." };
  }
  const answer = await response.json().catch(() => ({ detail: `The server answered with status ${response.status}.` }));
  if (response.status === 401) throw { detail: "You are signed out. Sign in from another tab, and try again." };
  if (!response.ok) throw answer;
  return { status: response.status, answer };
}

function numberOf(text) {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) throw new Error(`${text} can be read two ways: use a decimal point`);
  const spelled = text.replace("−", "-").replace(",", ".");
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(spelled) || !Number.isFinite(Number(spelled))) {
    // Infinity would be sent as null, which means no limit.
    throw new Error(`${text} is no number`);
  }
  return Number(spelled);
}

function listOf(text) {
  if (/\d,\d/.test(text)) throw new Error("use a decimal point, and put a space after a comma between values");
  return text.split(/[\s,;]+/).filter(Boolean).map((word) => (/^[-+−]?[\d.]+$/.test(word) ? numberOf(word) : word));
}

function valueOf(input) {
  if (input.type === "checkbox") return input.checked;
  const text = input.value.trim();
  if (text === "") return undefined;
  try {
    return { number: numberOf, json: JSON.parse, list: listOf }[input.dataset.kind]?.(text) ?? text;
  } catch (error) {
    throw { field: input.name, cause: error.message, detail: error.message };
  }
}

function documentOf(form) {
  const whole = {};
  for (const input of form.querySelectorAll("[name]:enabled")) {
    const value = valueOf(input);
    if (value === undefined) continue;
    const path = input.name.split(".");
    const last = path.pop();
    const within = path.reduce((parent, key, at) => typeof parent === "object" && (parent[key] ??= /^\d+$/.test(path[at + 1] ?? last) ? [] : {}), whole);
    if (typeof within !== "object" || typeof within[last] === "object") {
      const cause = "this is given in two ways: fill in one of them";
      if (input.type !== "hidden") throw { field: input.name, cause, detail: cause };
    }
    within[last] ??= value;
  }
  // Blank rows of a list leave holes.
  return JSON.parse(JSON.stringify(whole, (_key, value) => (Array.isArray(value) ? value.filter(() => true) : value)));
}

function showRefusal(form, problem) {
  const path = (problem.field ?? "").replace(/\[(\d+)\]/g, ".$1");
  const inputs = [...form.querySelectorAll("[name]:enabled:not([type=hidden])")];
  // A refusal of a whole group, such as the tolerance, is not the fault of the group's first field.
  const group = inputs.filter(({ name }) => name.startsWith(`${path}.`));
  const input = inputs.find(({ name }) => name === path) ?? (group.length <= MOST_IN_MARKED_GROUP ? group.find(({ value }) => value) : undefined);
  const label = input?.name === path && (input.ariaLabel ?? input.labels[0]?.firstElementChild?.textContent);
  const message = Object.assign(document.createElement("p"), { className: "notice bad refusal", role: "alert" });
  message.textContent = label ? `${label}: ${problem.cause}` : (problem.detail ?? String(problem));
  form.append(message);
  if (input) {
    for (let fold = input; (fold = fold.parentElement.closest("details")); ) fold.open = true;
    input.ariaInvalid = "true";
    input.focus({ preventScroll: true });
  }
  message.scrollIntoView({ block: "nearest" });
}

const filled = (template, values) => template.replace(/\{(\w+)\}/g, (_all, name) => encodeURIComponent(values[name] ?? ""));

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.dataset.api && !form.dataset.show) return;
  event.preventDefault();
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
  form.querySelector(".refusal")?.remove();
  form.querySelectorAll("[aria-invalid]").forEach((input) => (input.ariaInvalid = null));
  form.ariaBusy = "true";
  try {
    const sent = documentOf(form);
    if (form.dataset.show) return location.assign(`${form.dataset.show}?${new URLSearchParams({ case: JSON.stringify(sent) })}`);
    const [method, address] = form.dataset.api.split(" ");
    const { answer } = await callApi(method, filled(address, sent), JSON.stringify(sent));
    if (form.dataset.then) location.assign(filled(form.dataset.then, answer));
    else location.reload();
  } catch (problem) {
    showRefusal(form, problem);
  } finally {
    form.ariaBusy = null;
  }
});

// A result must not seem to belong to values that were typed after it.
document.addEventListener("input", ({ target }) => {
  if (target.form?.dataset.show) document.getElementById("result").classList.add("outdated");
});
