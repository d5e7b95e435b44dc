// Shows the findings that the page holds as JSON. Only what is in sight becomes elements, so a page
// with very many opens at once. Text is only ever set as text.

/**
 * @typedef {[file: number, place: string, instance: string, identity: string, message: number]} Row
 * @typedef {object} Group
 * @property {string} severity
 * @property {string} kind
 * @property {string} rule
 * @property {string[]} notes
 * @property {string} link
 * @property {Row[]} rows
 * @typedef {{ files: string[], messages: string[], groups: Group[] }} Findings
 */

const PAGE = 200;

/** @type {Findings} */
const findings = JSON.parse(byId("findings").textContent ?? "");
const filter = /** @type {HTMLInputElement} */ (byId("filter"));
const severities = Array.from(document.querySelectorAll("input")).filter((it) => it !== filter);

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * Adds the first items to `list`. Returns a button that adds the next ones.
 * @template Item
 * @param {HTMLElement} list
 * @param {Item[]} items
 * @param {(item: Item) => Node} render
 */
function paged(list, items, render) {
  const button = element("button", "");
  let shown = 0;
  const showMore = () => {
    list.append(...items.slice(shown, shown + PAGE).map(render));
    shown += PAGE;
    button.textContent = `Show more (${(items.length - shown).toLocaleString()} left)`;
    button.hidden = shown >= items.length;
  };
  button.addEventListener("click", showMore);
  showMore();
  return button;
}

/** @param {Row} row */
function renderRow([file, place, instance, identity, message]) {
  const fileName = findings.files.length > 1 ? findings.files[file] : "";
  return element(
    "tr",
    "",
    element("td", "", place, element("small", "", fileName)),
    element("td", "", instance, element("small", "", identity)),
    element("td", "", findings.messages[message]),
  );
}

/** @param {Group} group */
function renderContent({ notes, link, rows }) {
  const lines = notes.map((note) => element("p", "", element("small", "", note)));
  if (/^https?:\/\//.test(link)) {
    const anchor = element("a", "", link);
    anchor.href = link;
    lines.push(element("p", "", anchor));
  }
  const titles = [
    element("th", "place", "Line"),
    element("th", "instance", "Instance"),
    element("th", "", "Finding"),
  ];
  const body = element("tbody", "");
  const table = element("table", "", element("thead", "", element("tr", "", ...titles)), body);
  return [...lines, table, paged(body, rows, renderRow)];
}

/**
 * @param {Group} group
 * @param {boolean} isOpen
 */
function renderGroup(group, isOpen) {
  const summary = element(
    "summary",
    "",
    element("span", `severity ${group.severity}`, group.severity),
    element("strong", "", group.rule),
    element("span", "kind", ` ${group.kind}`),
    element("span", "count", group.rows.length.toLocaleString()),
  );
  const details = element("details", "", summary);
  details.addEventListener("toggle", () => details.append(...renderContent(group)), { once: true });
  details.open = isOpen;
  return details;
}

/**
 * `group` with only the rows that hold each of the `words`, which are in lower case.
 * @param {Group} group
 * @param {string[]} words
 */
function narrowed(group, words) {
  const title = `${group.kind} ${group.rule}`.toLowerCase();
  const sought = words.filter((word) => !title.includes(word));
  /** @param {Row} row */
  const matches = ([file, place, instance, identity, message]) => {
    const parts = [findings.files[file], place, instance, identity, findings.messages[message]];
    const text = parts.join(" ").toLowerCase();
    return sought.every((word) => text.includes(word));
  };
  return sought.length === 0 ? group : { ...group, rows: group.rows.filter(matches) };
}

function render() {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  const wanted = severities.filter((box) => box.checked).map((box) => box.value);
  const groups = findings.groups
    .filter((group) => wanted.includes(group.severity))
    .map((group) => narrowed(group, words))
    .filter((group) => group.rows.length > 0);
  const total = groups.reduce((sum, group) => sum + group.rows.length, 0);
  const list = element("div", "");
  const more = paged(list, groups, (group) => renderGroup(group, total <= 50 || groups.length === 1));
  byId("groups").replaceChildren(list, more);
  byId("shown").textContent = `${total.toLocaleString()} shown`;
}

for (const input of [filter, ...severities]) {
  input.addEventListener("input", render);
}
render();
