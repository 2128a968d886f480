// Comforts on top of pages that work without them. A control that needs a script is hidden until here.

/**
 * @template {HTMLElement} [Found=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} within
 */
const all = (selector, within = document) => [.../** @type {NodeListOf<Found>} */ (within.querySelectorAll(selector))];

/**
 * An element that the server always writes.
 * @param {string} id
 */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {HTMLInputElement} input */
function filterCatalogue(input) {
  input.hidden = false;
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const item of all(".reports li")) {
      item.hidden = !words.every((word) => item.textContent.toLowerCase().includes(word));
    }
    for (const pack of all(".pack")) pack.hidden = !pack.querySelector("li:not([hidden])");
    byId("nothing").hidden = all(".pack:not([hidden])").length > 0;
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter") all(".reports li:not([hidden]) a").at(0)?.click();
  });
}

/**
 * A field that is not shown is disabled too, so that it is not sent. One with an error stays until a choice is made.
 * @param {HTMLElement} step
 */
function preselect(step) {
  /** @param {Event} [event] */
  const apply = (event) => {
    for (const choice of /** @type {HTMLInputElement[]} */ (all("[data-shows]", step))) {
      for (const field of all(`[data-group="${choice.dataset.shows}"]`)) {
        field.hidden = !choice.checked && (event?.type === "change" || !field.querySelector(".problem"));
        const controls = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ (all("input, select", field));
        for (const control of controls) control.disabled = field.hidden;
      }
    }
  };
  step.hidden = false;
  step.addEventListener("change", apply);
  addEventListener("pageshow", apply);
  apply();
}

/** @param {HTMLElement} presets */
function offerPeriods(presets) {
  const range = /** @type {HTMLElement} */ (presets.parentElement);
  const [from, to] = /** @type {HTMLInputElement[]} */ (all(".ends input", range));
  const buttons = /** @type {(HTMLElement & { dataset: { from: string, to: string } })[]} */ (all("button", presets));
  const mark = () => {
    for (const button of buttons) {
      button.setAttribute("aria-pressed", String(button.dataset.from === from.value && button.dataset.to === to.value));
    }
  };
  for (const button of buttons) {
    button.addEventListener("click", () => {
      [from.value, to.value] = [button.dataset.from, button.dataset.to];
      mark();
    });
  }
  range.addEventListener("input", mark);
  presets.hidden = false;
  mark();
}

/** @param {HTMLElement} list */
function switchTabs(list) {
  const tabs = all("[role=tab]", list);
  const permalink = /** @type {HTMLAnchorElement} */ (byId("permalink"));
  /** @type {(address: string, tab: HTMLElement) => URL} */
  const withTable = (address, tab) => {
    const url = new URL(address);
    url.searchParams.set("table", /** @type {string} */ (tab.dataset.table));
    return url;
  };
  /** @param {Element | null} chosen */
  const show = (chosen) => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(/** @type {string} */ (tab.getAttribute("aria-controls"))).hidden = tab !== chosen;
    }
  };
  /** @type {(tab: HTMLElement, event: Event) => void} */
  const choose = (tab, event) => {
    event.preventDefault();
    show(tab);
    tab.focus();
    history.replaceState(null, "", withTable(location.href, tab));
    permalink.href = withTable(permalink.href, tab).href;
  };
  tabs.forEach((tab, position) => {
    tab.addEventListener("click", (event) => event.ctrlKey || event.metaKey || choose(tab, event));
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowRight: (position + 1) % tabs.length, ArrowLeft: position - 1, Home: 0, End: -1 }[event.key];
      if (next !== undefined && !event.altKey) choose(/** @type {HTMLElement} */ (tabs.at(next)), event);
    });
  });
  show(list.querySelector("[aria-selected=true]"));
}

/**
 * Keeps the row keys in view, unless they would leave too little room for the figures.
 * @param {HTMLElement} sheet
 */
function pinKeys(sheet) {
  const table = /** @type {HTMLTableElement} */ (sheet.querySelector("table"));
  new ResizeObserver(() => {
    const widths = all("thead tr:last-child .key", table).map((cell) => cell.getBoundingClientRect().width);
    /** @param {number} count */
    const before = (count) => widths.slice(0, count).reduce((sum, width) => sum + width, 0);
    const fits = before(widths.length) < sheet.clientWidth / 2;
    table.classList.toggle("pinned", fits);
    sheet.style.setProperty("--keys", `${fits ? before(widths.length) : 0}px`);
    const keys = /** @type {HTMLTableCellElement[]} */ (all(".key", table));
    for (const cell of keys) cell.style.setProperty("--left", `${before(cell.cellIndex)}px`);
  }).observe(sheet);
}

/**
 * Puts what was sent into the form's own address, so that Back returns to a filled form.
 * @param {HTMLFormElement} form
 */
function rememberCriteria(form) {
  form.addEventListener("submit", () => {
    const sent = /** @type {[string, string][]} */ ([...new FormData(form)]);
    const filled = new URLSearchParams(sent.filter(([, value]) => value.trim()));
    const action = /** @type {string} */ (form.getAttribute("action"));
    history.replaceState(null, "", `${action.replace(/\/result$/, "")}?${filled}`);
  });
}

/** @param {HTMLElement} button */
function toggleCriteria(button) {
  const panel = byId("criteria");
  button.hidden = false;
  button.addEventListener("click", () => {
    panel.hidden = !panel.hidden;
    button.setAttribute("aria-expanded", String(!panel.hidden));
  });
}

/** @param {HTMLElement} button */
function offerWayBack(button) {
  const from = document.referrer && new URL(document.referrer);
  button.hidden = !from || from.pathname !== location.pathname || from.searchParams.has("details") || history.length < 2;
  button.addEventListener("click", () => history.back());
}

/** @type {HTMLInputElement[]} */ (all("#filter")).forEach(filterCatalogue);
all(".preselection").forEach(preselect);
all(".presets").forEach(offerPeriods);
/** @type {HTMLFormElement[]} */ (all(".narrow > .criteria")).forEach(rememberCriteria);
all(".tabs").forEach(switchTabs);
all(".sheet").forEach(pinKeys);
all("#change").forEach(toggleCriteria);
all("#back").forEach(offerWayBack);
all("[aria-invalid]:not(:disabled)").at(0)?.focus();
addEventListener("submit", () => document.body.classList.add("busy"));
addEventListener("pageshow", () => document.body.classList.remove("busy"));
