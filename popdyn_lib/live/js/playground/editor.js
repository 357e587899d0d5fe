// The box in which a model is typed, and the report beneath it.
/** @import {Mistake} from "../formula/tokens.js" */
import { addButton, addHtml, setAttributes } from "../ui/dom.js";

// How many characters are quoted on each side of a mistake.
const CONTEXT = 24;
const [FEWEST_ROWS, MOST_ROWS] = [8, 15];

export class Editor {
  /** @param {HTMLElement} parent */
  constructor(parent) {
    addHtml(parent, "label", "pg-label", "Your model").htmlFor = "pg-text";
    this.box = addHtml(parent, "textarea", "pg-text");
    setAttributes(this.box, {
      id: "pg-text",
      "aria-describedby": "pg-report",
      spellcheck: "false",
      autocapitalize: "off",
      autocomplete: "off",
      autocorrect: "off",
    });
    this.report = addHtml(parent, "div", "pg-report");
    setAttributes(this.report, { id: "pg-report", role: "status" });
  }

  get text() {
    return this.box.value;
  }

  set text(text) {
    const { scrollTop } = this.box;
    this.box.value = text;
    this.box.scrollTop = scrollTop;
  }

  /** @param {string} text Another model, which gets room for its lines as they wrap. */
  fill(text) {
    const { box } = this;
    Object.assign(box, { value: text, rows: FEWEST_ROWS });
    while (box.rows < MOST_ROWS && box.scrollHeight > box.clientHeight) box.rows++;
  }

  /** @param {string[]} notes */
  accept(notes) {
    this.box.removeAttribute("aria-invalid");
    this.report.classList.remove("pg-wrong");
    this.report.textContent = notes.join(" ");
  }

  /** @param {Mistake} mistake */
  pointTo({ message, line, position }) {
    const lines = this.text.split("\n");
    const [before, [culprit = "", ...after]] = [
      [...lines[line].slice(0, position)],
      lines[line].slice(position),
    ];
    this.box.setAttribute("aria-invalid", "true");
    this.report.classList.add("pg-wrong");
    this.report.replaceChildren();
    const words = addHtml(this.report, "div");
    addHtml(words, "strong", "", `Line ${line + 1}, column ${before.length + 1}: `);
    words.append(message);
    const quotation = addHtml(this.report, "span", "pg-quotation", before.slice(-CONTEXT).join(""));
    quotation.setAttribute("aria-hidden", "true");
    addHtml(quotation, "mark", "", culprit || " ");
    quotation.append(after.slice(0, CONTEXT).join(""));
    addButton(this.report, "pg-button", "Go to it", () => {
      const start = lines.slice(0, line).reduce((total, each) => total + each.length + 1, position);
      // A browser scrolls to the caret only as the box takes the focus.
      this.box.setSelectionRange(start, start);
      this.box.focus();
      this.box.setSelectionRange(start, start + culprit.length);
    });
  }
}
