/** @type {(selector: string) => HTMLElement} */
const one = (selector) => document.querySelector(selector);
/** @type {<T extends HTMLElement>(selector: string) => T[]} */
const all = (selector) => [...document.querySelectorAll(selector)];

const tree = one("#tree");
const nodes = all("#tree details, #tree .leaf");
/** @type {HTMLDetailsElement[]} */
const branches = all("#tree details");
const openAtFirst = branches.map((branch) => branch.open);
/** The text of each node, read at the first search. @type {string[] | undefined} */
let texts;
/** How the branches stood before a search, and before printing. @type {boolean[] | undefined} */
let beforeSearch, beforePrint;

/** @type {(node: HTMLElement) => HTMLElement} */
const stepOf = (node) => node.querySelector(".step");
/** @type {() => boolean[]} */
const folding = () => branches.map((branch) => branch.open);
/** @type {(isOpen: (index: number) => boolean) => void} */
const fold = (isOpen) => branches.forEach((branch, index) => (branch.open = isOpen(index)));

/** @param {HTMLElement} node @returns {void} */
function reveal(node) {
  for (; node !== tree; node = node.parentElement) {
    node.classList.remove("unmatched");
    if (node.parentElement !== tree) node.parentElement.open = true;
  }
}

/** Shows the steps that match, with those above and below them. @returns {void} */
function search() {
  const wanted = one("#search").value.trim().toLowerCase();
  texts ??= nodes.map((node) => [...stepOf(node).children].slice(1).map((part) => part.textContent).join(" ").toLowerCase());
  const before = (beforeSearch ??= folding());
  /** @type {Set<HTMLElement>} */
  const inMatch = new Set(wanted ? [] : [tree]);
  const found = nodes.filter((node, index) => {
    const matches = wanted !== "" && texts[index].includes(wanted);
    if (matches || inMatch.has(node.parentElement)) inMatch.add(node);
    node.classList.toggle("unmatched", !inMatch.has(node));
    return stepOf(node).classList.toggle("match", matches);
  });
  fold((index) => before[index]);
  found.forEach(reveal);
  if (!wanted) beforeSearch = undefined;
  one("#found").textContent = wanted ? `${found.length} found` : "";
}

/** Puts a statement or row under its step, or takes it away. @param {HTMLAnchorElement} link @param {boolean} shown @returns {void} */
function quote(link, shown) {
  link.parentElement.nextElementSibling?.remove();
  link.setAttribute("aria-expanded", String(shown));
  if (!shown) return;
  const copy = document.getElementById(link.hash.slice(1)).cloneNode(true);
  copy.removeAttribute("id");
  link.parentElement.after(copy);
}

/** Opens the way to the step that a link names. @param {string} hash @returns {void} */
function visit(hash) {
  const node = document.getElementById(hash.slice(1));
  if (!tree.contains(node) || node === tree) return;
  reveal(node);
  if (node.matches("details")) node.open = true;
  node.scrollIntoView();
  focusOn(node);
}

/** @param {HTMLElement | undefined} node @returns {void} */
function focusOn(node) {
  if (node?.matches(".leaf")) node.tabIndex = -1;
  (node?.matches("details") ? node.firstElementChild : node)?.focus();
}

/** @param {HTMLElement} node @returns {boolean} */
function isShown(node) {
  return !node.closest(".unmatched") && !node.parentElement.closest("details:not([open])");
}

/** @param {KeyboardEvent} event @returns {void} */
function move(event) {
  const node = event.target.closest("details, .leaf");
  if (!node || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const at = nodes.indexOf(node);
  const next = () => focusOn(nodes.slice(at + 1).find(isShown));
  const action = {
    ArrowDown: next,
    ArrowUp: () => focusOn(nodes.slice(0, at).findLast(isShown)),
    ArrowRight: () => (node.open === false ? (node.open = true) : node.open && next()),
    ArrowLeft: () => (node.open ? (node.open = false) : focusOn(node.parentElement.closest("details"))),
    s: () => stepOf(node).querySelector("a.place")?.click(),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link?.matches("#tree .place")) {
    event.preventDefault();
    quote(link, link.getAttribute("aria-expanded") !== "true");
  } else if (link) {
    visit(link.hash);
  } else if (event.target.closest("#tree figure")) {
    // Selecting source text must not fold its step.
    event.preventDefault();
  }
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input")) return;
  event.preventDefault();
  one("#search").focus();
});
tree.addEventListener("keydown", move);
one("#search").addEventListener("input", search);
one("#expand").addEventListener("click", () => fold(() => true));
one("#collapse").addEventListener("click", () => fold(() => false));
one("#reset").addEventListener("click", () => {
  one("#search").value = "";
  beforeSearch = openAtFirst;
  search();
});
one("#quote").addEventListener("click", ({ target }) => {
  const shown = target.getAttribute("aria-pressed") !== "true";
  target.setAttribute("aria-pressed", String(shown));
  all("#tree a.place").forEach((link) => quote(link, shown));
});
// What is signed is the whole argument, however it is folded on the screen.
addEventListener("beforeprint", () => {
  beforePrint ??= folding();
  fold(() => true);
});
addEventListener("afterprint", () => {
  if (beforePrint) fold((index) => beforePrint[index]);
  beforePrint = undefined;
});
addEventListener("hashchange", () => visit(location.hash));
one("nav").hidden = false;
visit(location.hash);
