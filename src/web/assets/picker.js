// Turns a box of comma-separated values into a searchable list, narrowed by the other criteria.
// The server decides what is listed and what is valid. Values reach the page as text only.

/**
 * @typedef {{ value: string, name?: string | null }} Choice
 * @typedef {{ free: boolean, matched: number, values: Choice[] }} Answer
 * @typedef {HTMLInputElement & {
 *   form: HTMLFormElement,
 *   labels: NodeListOf<HTMLLabelElement>,
 *   dataset: { picker: string, narrowedBy: string },
 * }} PickerInput
 */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean>} attributes
 * @param {...(Node | string)} children
 */
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

class Picker {
  /** @type {string[]} */
  chosen = [];
  /** @type {HTMLElement[]} */
  chips = [];
  /** @type {HTMLElement[]} */
  options = [];
  active = -1;
  /** @type {Map<string, Promise<Answer>>} */
  answers = new Map();
  // Counts the lookups, so that a late answer cannot replace a newer one or reopen the list.
  lookups = 0;

  /** @param {PickerInput} input */
  constructor(input) {
    this.input = input;
    this.takesMany = input.dataset.picker === "many";
    this.list = element("ul", { id: `${input.id}-options`, class: "options", role: "listbox", tabindex: -1, hidden: "" });
    this.list.setAttribute("aria-multiselectable", String(this.takesMany));
    this.list.setAttribute("aria-label", input.labels[0].textContent);
    this.box = element("div", { class: "picker" });
    input.replaceWith(this.box);
    this.box.append(input, this.list);
    const roles = { role: "combobox", "aria-autocomplete": "list", "aria-expanded": false, "aria-controls": this.list.id };
    for (const [name, value] of Object.entries(roles)) input.setAttribute(name, String(value));

    this.box.addEventListener("mousedown", (event) => event.target === input || event.preventDefault());
    this.box.addEventListener("click", (event) => {
      if (event.target !== input && event.target !== this.box) return;
      input.focus();
      this.open();
    });
    input.addEventListener("input", () => {
      if (input.value.includes(",")) this.takeTyped();
      this.open();
    });
    input.addEventListener("keydown", (event) => this.press(event));
    input.addEventListener("blur", () => {
      if (document.hasFocus()) this.takeTyped();
      this.close();
    });
    input.form.addEventListener("submit", () => this.takeTyped());
    this.takeTyped(true);
  }

  // What was typed but not picked counts too, so nothing is dropped unseen.
  takeTyped(keepsAll = this.takesMany) {
    const typed = this.input.value.split(",").map((value) => value.trim()).filter(Boolean);
    this.set(keepsAll || !typed.length ? [...this.chosen, ...typed] : typed);
  }

  /** @param {string[]} values */
  set(values) {
    this.chosen = [...new Set(values)];
    this.input.value = "";
    this.chips.forEach((chip) => chip.remove());
    this.chips = this.chosen.map((value) => {
      const remove = element("button", { type: "button", tabindex: -1, "aria-label": `Remove ${value}` }, "×");
      remove.addEventListener("click", () => {
        this.set(this.chosen.filter((other) => other !== value));
        this.close();
      });
      const sent = element("input", { type: "hidden", name: this.input.name, value });
      sent.disabled = this.input.disabled;
      return element("span", { class: "chip" }, value, sent, remove);
    });
    this.input.before(...this.chips);
  }

  /** @param {string} value */
  toggle(value) {
    const others = this.chosen.filter((other) => other !== value);
    if (this.takesMany) this.set(others.length < this.chosen.length ? others : [...others, value]);
    else this.set([value]);
    this.close();
  }

  /** @param {string} search */
  fetch(search) {
    const { form, name, dataset } = this.input;
    const narrowing = dataset.narrowedBy.split(" ");
    const sent = /** @type {[string, string][]} */ ([...new FormData(form)]);
    const query = new URLSearchParams(sent.filter(([flag, value]) => narrowing.includes(flag) && value.trim()));
    if (search) query.set("search", search);
    const address = `${form.dataset.values}${name}?${query}`;
    if (!this.answers.has(address)) {
      const answer = fetch(address).then((response) => (response.ok ? response.json() : Promise.reject(response)));
      answer.catch(() => this.answers.delete(address));
      this.answers.set(address, answer);
    }
    return /** @type {Promise<Answer>} */ (this.answers.get(address));
  }

  /**
   * A short list is searched here. A long one is searched by the server, once the typing pauses.
   * @param {string} search
   * @param {() => boolean} isCurrent
   * @returns {Promise<Answer>}
   */
  async lookUp(search, isCurrent) {
    const whole = await this.fetch("");
    if (whole.matched > whole.values.length) {
      if (search) await new Promise((resolve) => setTimeout(resolve, 200));
      return isCurrent() ? this.fetch(search) : whole;
    }
    const values = whole.values.filter(({ value, name }) => `${value}\n${name ?? ""}`.toLowerCase().includes(search));
    return { free: whole.free, matched: values.length, values };
  }

  async open() {
    const lookup = ++this.lookups;
    const isCurrent = () => lookup === this.lookups;
    const search = this.input.value.trim().toLowerCase();
    this.activate(-1);
    if (this.list.hidden) this.show([], "Loading…");
    try {
      const { free, matched, values } = await this.lookUp(search, isCurrent);
      if (!isCurrent()) return;
      const more = matched > values.length ? `${(matched - values.length).toLocaleString("en")} more. Type to narrow the list.` : "";
      this.show(values, free ? "Type a value." : matched ? more : "Nothing matches.");
      // A value typed in full wins over a longer one that holds it.
      if (search && values.length) this.activate(Math.max(0, values.findIndex(({ value }) => value.toLowerCase() === search)));
    } catch (failure) {
      const signedOut = failure instanceof Response && failure.status === 401;
      if (isCurrent()) this.show([], signedOut ? "Your session has ended. Reload the page." : "The list could not be loaded. You can still type a value.");
    }
  }

  /**
   * @param {Choice[]} values
   * @param {string} remark
   */
  show(values, remark) {
    this.options = values.map(({ value, name }, position) => {
      const attributes = { id: `${this.list.id}-${position}`, role: "option", "aria-selected": this.chosen.includes(value) };
      const option = element("li", attributes, value, " ", element("small", {}, name ?? ""));
      option.addEventListener("click", () => this.toggle(value));
      return option;
    });
    this.list.replaceChildren(...this.options, ...(remark ? [element("li", { class: "remark", role: "status" }, remark)] : []));
    this.list.hidden = false;
    this.input.setAttribute("aria-expanded", "true");
  }

  close() {
    this.lookups++;
    this.activate(-1);
    this.list.hidden = true;
    this.input.setAttribute("aria-expanded", "false");
  }

  /** @param {number} position */
  activate(position) {
    this.active = position;
    this.options.forEach((option, at) => option.classList.toggle("active", at === position));
    this.input.setAttribute("aria-activedescendant", this.options[position]?.id ?? "");
    this.options[position]?.scrollIntoView({ block: "nearest" });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && this.list.hidden) this.open();
    else if (step) this.activate(Math.min(Math.max(this.active + step, 0), this.options.length - 1));
    else if (event.key === "Enter" && this.active >= 0) this.options[this.active].click();
    else if (event.key === "Escape") this.close();
    else if (event.key === "Backspace" && !this.input.value) {
      this.set(this.chosen.slice(0, -1));
      this.close();
    } else return;
    event.preventDefault();
  }
}

for (const input of document.querySelectorAll("[data-picker]")) new Picker(/** @type {PickerInput} */ (input));
