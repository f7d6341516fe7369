/** @type {HTMLInputElement} */
const search = document.querySelector("#search");
/** @type {HTMLElement[]} */
const nodes = [...document.querySelectorAll("main details, main .leaf")];

/** @param {HTMLElement} node @returns {void} */
function reveal(node) {
  for (; node.tagName !== "MAIN"; node = node.parentElement) {
    node.hidden = false;
    node.parentElement.open = true;
  }
}

/** @returns {void} */
function filter() {
  const wanted = search.value.trim().toLowerCase();
  const found = nodes.filter((node) => {
    const step = node.querySelector(".step");
    node.hidden = wanted !== "";
    return step.classList.toggle("match", wanted !== "" && step.textContent.toLowerCase().includes(wanted));
  });
  found.forEach(reveal);
  document.querySelector("#found").textContent = wanted === "" ? "" : `${found.length} found`;
}

/** @param {boolean} open @returns {void} */
function setOpen(open) {
  nodes.forEach((node) => (node.open = open));
}

search.addEventListener("input", filter);
document.querySelector("#expand").addEventListener("click", () => setOpen(true));
document.querySelector("#collapse").addEventListener("click", () => setOpen(false));
document.querySelectorAll("main a").forEach((link) =>
  link.addEventListener("click", () => reveal(document.querySelector(link.hash))),
);
