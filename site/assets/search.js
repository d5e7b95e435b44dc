// Finds pages, attributes, items and properties by their names, which names.js lists.

/** @typedef {[name: string, kind: string, file: string, members: string[]]} Entry */
/** @typedef {{name: string, label: string, kind: string, address: string, rank: number}} Hit */

const MOST_HITS = 50;

const input = /** @type {HTMLInputElement} */ (document.getElementById("search-words"));
const list = /** @type {HTMLOListElement} */ (document.getElementById("search-hits"));
const entries = /** @type {Entry[]} */ (Reflect.get(globalThis, "pages"));

/**
 * The best come first: the very name, then pages before members, and short names before long ones.
 * @param {string[]} words in lower case
 * @returns {Hit[]}
 */
function find(words) {
  /** @type {Hit[]} */
  const hits = [];
  /** @param {Hit} hit */
  const consider = (hit) => {
    const [name, label] = [hit.name.toLowerCase(), hit.label.toLowerCase()];
    const isOwn = words.some((word) => name.includes(word));
    if (isOwn && words.every((word) => label.includes(word))) {
      hits.push({ ...hit, rank: hit.rank + (name === words.join("") ? 0 : 2) });
    }
  };
  for (const [name, kind, address, members] of entries) {
    consider({ name, label: name, kind, address, rank: 0 });
    for (const member of members) {
      const row = `${address}#${encodeURIComponent(member.toLowerCase())}`;
      consider({ name: member, label: `${name}.${member}`, kind: "", address: row, rank: 1 });
    }
  }
  return hits.sort((a, b) => a.rank - b.rank || a.label.length - b.label.length);
}

/**
 * @param {(Node | string)[]} content
 * @returns {HTMLLIElement}
 */
function item(...content) {
  const element = document.createElement("li");
  element.append(...content);
  return element;
}

function show() {
  const words = input.value.toLowerCase().split(/[\s.]+/).filter(Boolean);
  const hits = find(words);
  const items = hits.slice(0, MOST_HITS).map(({ label, kind, address }) => {
    const link = Object.assign(document.createElement("a"), { href: address, textContent: label });
    const note = Object.assign(document.createElement("span"), { textContent: kind });
    note.className = "kind";
    return item(link, " ", note);
  });
  if (hits.length === 0) {
    items.push(item("Nothing has this name."));
  } else if (hits.length > MOST_HITS) {
    items.push(item(`and ${hits.length - MOST_HITS} more`));
  }
  list.replaceChildren(...items);
  list.hidden = words.length === 0;
}

input.addEventListener("input", show);
list.addEventListener("click", () => {
  list.hidden = true;
});
document.addEventListener("keydown", (event) => {
  const stops = [input, ...list.querySelectorAll("a")];
  const at = stops.indexOf(/** @type {HTMLInputElement} */ (document.activeElement));
  if (event.key === "/" && at !== 0) {
    event.preventDefault();
    input.focus();
  } else if (event.key === "Escape") {
    list.hidden = true;
  } else if (event.key === "Enter" && at === 0) {
    stops[1]?.click();
  } else if (at >= 0 && (event.key === "ArrowDown" || event.key === "ArrowUp")) {
    event.preventDefault();
    stops[at + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  }
});
