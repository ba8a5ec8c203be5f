import { find, make } from "../dom.js";

/**
 * @typedef {object} NoteFeedback As made by sightsing/takes/note_feedback.py.
 * @property {string[]} ids
 * @property {string} title
 * @property {string} status
 * @property {string} status_name
 * @property {{aspect: string, verdict: string, words: string, numbers: string}[]} lines
 * @property {number | null} start_s
 * @property {number | null} end_s
 * @property {(number | null)[]} curve
 * @property {number} right_pitch
 * @property {{words: string, steps: number, accidental: string} | null} instead
 */

const BADGE_PX = 24;
const WORST_LAST = ["right", "unclear", "unsure", "timing", "near", "missed", "wrong"];

/** Colours each note, sets a badge under it, and explains it on hover, tap or focus. */
export class Verdicts {
  #score;
  #notes;
  #onChoose;
  #detail = find("#note-detail", HTMLElement);
  #paper = find(".paper", HTMLElement);
  /** @type {HTMLButtonElement[]} */
  #buttons;
  #hideTimer = 0;

  /**
   * @param {import("./score-view.js").ScoreView} score
   * @param {NoteFeedback[]} notes
   * @param {(note: NoteFeedback) => void} onChoose
   */
  constructor(score, notes, onChoose) {
    this.#score = score;
    this.#notes = notes;
    this.#onChoose = onChoose;
    this.#buttons = notes.map((note, index) => this.#button(note, index));
    score.addEventListener("draw", () => this.#draw());
    this.#detail.addEventListener("pointerenter", () => clearTimeout(this.#hideTimer));
    this.#detail.addEventListener("pointerleave", (event) => this.#leave(event));
    document.addEventListener("pointerdown", () => this.#hide(), { capture: true });
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.#hide());
  }

  /**
   * As if the note had been tapped, wherever on the page it is.
   * @param {number} index
   */
  choose(index) {
    const button = this.#buttons[index];
    button?.closest(".staff-row")?.scrollIntoView({ block: "nearest" });
    button?.focus({ preventScroll: true });
    button?.click();
  }

  #draw() {
    this.#hide();
    const places = this.#notes.map((note) => this.#score.place(note.ids[0]));
    /** @type {Map<Element, {lane: HTMLElement, taken: number[]}[]>} */
    const lanesOfRow = new Map();
    for (const [index, note] of this.#notes.entries()) {
      this.#colour(note, index);
      const [place, button] = [places[index], this.#buttons[index]];
      if (!place || !button) continue;
      // Quick notes, and a second pass through a repeat, go down a lane and so never cover another badge.
      const lanes = lanesOfRow.get(place.row) ?? [];
      const x = place.head.left + place.head.width / 2;
      let free = lanes.find(({ taken }) => taken.every((other) => Math.abs(other - x) >= BADGE_PX));
      if (!free) {
        free = { lane: place.row.appendChild(make("div", { class: "badge-lane" })), taken: [] };
        lanesOfRow.set(place.row, [...lanes, free]);
      }
      free.taken.push(x);
      button.style.left = place.left;
      free.lane.append(button);
    }
  }

  /**
   * @param {NoteFeedback} note
   * @param {number} index
   */
  #colour(note, index) {
    for (const drawn of note.ids.map((id) => this.#score.note(id))) {
      if (!(drawn instanceof SVGElement)) continue;
      if (WORST_LAST.indexOf(note.status) <= WORST_LAST.indexOf(drawn.dataset.status ?? "")) continue;
      drawn.dataset.status = note.status;
      this.#explainFrom(drawn, index);
    }
  }

  /**
   * @param {NoteFeedback} note
   * @param {number} index
   */
  #button(note, index) {
    const spoken = note.lines.map((line) => `${line.aspect}: ${line.words}, ${line.numbers}`);
    const button = make(
      "button",
      {
        class: "note-button",
        "data-status": note.status,
        "data-note": String(index),
        "aria-label": [note.title, note.status_name, ...spoken, ...(note.instead ? [note.instead.words] : [])].join(
          ". ",
        ),
        tabindex: index === 0 ? "0" : "-1",
      },
      find(`.legend [data-status="${note.status}"] .badge`, HTMLElement).cloneNode(true),
    );
    this.#explainFrom(button, index);
    button.addEventListener("focus", () => {
      for (const other of this.#buttons) other.tabIndex = other === button ? 0 : -1;
      this.#show(index);
    });
    button.addEventListener("blur", () => this.#hide());
    button.addEventListener("keydown", (event) => {
      /** @type {Record<string, number>} */
      const moves = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: this.#notes.length - 1 };
      const next = this.#buttons[moves[event.key] ?? -1];
      if (!next) return;
      event.preventDefault();
      next.focus();
    });
    return button;
  }

  /**
   * @param {HTMLElement | SVGElement} element
   * @param {number} index
   */
  #explainFrom(element, index) {
    element.onpointerenter = (event) => event.pointerType === "mouse" && this.#show(index);
    element.onpointerleave = (event) => this.#leave(event);
    element.onclick = () => {
      this.#show(index);
      const note = this.#notes[index];
      if (note) this.#onChoose(note);
    };
  }

  /** @param {number} index */
  #show(index) {
    const [note, button] = [this.#notes[index], this.#buttons[index]];
    if (!note || !button) return;
    clearTimeout(this.#hideTimer);
    const lines = note.lines.map(({ aspect, verdict, words, numbers }) =>
      make("p", { "data-verdict": verdict }, aspect, make("b", {}, words), make("small", {}, numbers)),
    );
    this.#detail.replaceChildren(make("strong", {}, note.title), make("div", {}, note.instead?.words ?? ""), ...lines);
    this.#detail.dataset.status = note.status;
    this.#detail.hidden = false;

    const paper = this.#paper.getBoundingClientRect();
    const badge = button.getBoundingClientRect();
    const { offsetWidth, offsetHeight } = this.#detail;
    const left = badge.left + badge.width / 2 - offsetWidth / 2 - paper.left;
    const rowTop = button.closest(".staff-row")?.getBoundingClientRect().top ?? 0;
    const dockTop = document.querySelector(".dock")?.getBoundingClientRect().top ?? innerHeight;
    const above = badge.bottom + offsetHeight > Math.min(dockTop, innerHeight) && rowTop > offsetHeight;
    this.#detail.style.left = `${Math.max(0, Math.min(left, paper.width - offsetWidth))}px`;
    this.#detail.style.top = `${(above ? rowTop - offsetHeight : badge.bottom + 4) - paper.top}px`;
  }

  /**
   * Waits a moment, so that a mouse can cross the gap to the detail.
   * @param {PointerEvent} event
   */
  #leave(event) {
    if (event.pointerType !== "mouse") return;
    clearTimeout(this.#hideTimer);
    this.#hideTimer = setTimeout(() => this.#hide(), 250);
  }

  #hide() {
    this.#detail.hidden = true;
  }
}
