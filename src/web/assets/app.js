// Comforts on top of pages that work without them. A control that needs a script is hidden until here.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function filterCatalogue(input) {
  input.hidden = false;
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const item of all(".reports li")) {
      item.hidden = !words.every((word) => item.textContent.toLowerCase().includes(word));
    }
    for (const pack of all(".pack")) pack.hidden = !pack.querySelector("li:not([hidden])");
    document.getElementById("nothing").hidden = all(".pack:not([hidden])").length > 0;
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter") document.querySelector(".reports li:not([hidden]) a")?.click();
  });
}

// A field that is not shown is disabled too, so that it is not sent. One with an error stays until a choice is made.
function preselect(step) {
  const apply = (event) => {
    for (const choice of all("[data-shows]", step)) {
      for (const field of all(`[data-group="${choice.dataset.shows}"]`)) {
        field.hidden = !choice.checked && (event?.type === "change" || !field.querySelector(".problem"));
        for (const control of all("input, select", field)) control.disabled = field.hidden;
      }
    }
  };
  step.hidden = false;
  step.addEventListener("change", apply);
  addEventListener("pageshow", apply);
  apply();
}

function offerPeriods(presets) {
  const [from, to] = all(".ends input", presets.parentElement);
  const buttons = all("button", presets);
  const mark = () => {
    for (const button of buttons) {
      button.setAttribute("aria-pressed", button.dataset.from === from.value && button.dataset.to === to.value);
    }
  };
  for (const button of buttons) {
    button.addEventListener("click", () => {
      [from.value, to.value] = [button.dataset.from, button.dataset.to];
      mark();
    });
  }
  presets.parentElement.addEventListener("input", mark);
  presets.hidden = false;
  mark();
}

function switchTabs(list) {
  const tabs = all("[role=tab]", list);
  const permalink = document.getElementById("permalink");
  const withTable = (address, tab) => {
    const url = new URL(address);
    url.searchParams.set("table", tab.dataset.table);
    return url;
  };
  const show = (chosen) => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
    }
  };
  const choose = (tab, event) => {
    event.preventDefault();
    show(tab);
    tab.focus();
    history.replaceState(null, "", withTable(location.href, tab));
    permalink.href = withTable(permalink.href, tab);
  };
  tabs.forEach((tab, position) => {
    tab.addEventListener("click", (event) => event.ctrlKey || event.metaKey || choose(tab, event));
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowRight: (position + 1) % tabs.length, ArrowLeft: position - 1, Home: 0, End: -1 }[event.key];
      if (next !== undefined && !event.altKey) choose(tabs.at(next), event);
    });
  });
  show(list.querySelector("[aria-selected=true]"));
}

// Keeps the row keys in view, unless they would leave too little room for the figures.
function pinKeys(sheet) {
  const table = sheet.querySelector("table");
  new ResizeObserver(() => {
    const widths = all("thead tr:last-child .key", table).map((cell) => cell.getBoundingClientRect().width);
    const before = (count) => widths.slice(0, count).reduce((sum, width) => sum + width, 0);
    const fits = before(widths.length) < sheet.clientWidth / 2;
    table.classList.toggle("pinned", fits);
    sheet.style.setProperty("--keys", `${fits ? before(widths.length) : 0}px`);
    for (const cell of all(".key", table)) cell.style.setProperty("--left", `${before(cell.cellIndex)}px`);
  }).observe(sheet);
}

// Puts what was sent into the form's own address, so that Back returns to a filled form.
function rememberCriteria(form) {
  form.addEventListener("submit", () => {
    const filled = new URLSearchParams([...new FormData(form)].filter(([, value]) => value.trim()));
    history.replaceState(null, "", `${form.getAttribute("action").replace(/\/result$/, "")}?${filled}`);
  });
}

function toggleCriteria(button) {
  const panel = document.getElementById("criteria");
  button.hidden = false;
  button.addEventListener("click", () => {
    panel.hidden = !panel.hidden;
    button.setAttribute("aria-expanded", !panel.hidden);
  });
}

function offerWayBack(button) {
  const from = document.referrer && new URL(document.referrer);
  button.hidden = !from || from.pathname !== location.pathname || from.searchParams.has("details") || history.length < 2;
  button.addEventListener("click", () => history.back());
}

all("#filter").forEach(filterCatalogue);
all(".preselection").forEach(preselect);
all(".presets").forEach(offerPeriods);
all(".narrow > .criteria").forEach(rememberCriteria);
all(".tabs").forEach(switchTabs);
all(".sheet").forEach(pinKeys);
all("#change").forEach(toggleCriteria);
all("#back").forEach(offerWayBack);
document.querySelector("[aria-invalid]:not(:disabled)")?.focus();
addEventListener("submit", () => document.body.classList.add("busy"));
addEventListener("pageshow", () => document.body.classList.remove("busy"));
