import { find } from "../dom.js";
import { ScoreView } from "../score/score-view.js";
import { drawSungCurve } from "../score/sung-curve.js";
import { Verdicts } from "../score/verdicts.js";
import { drawWrongNotes } from "../score/wrong-notes.js";

const WORST_LAST = ["right", "timing", "near", "missed", "wrong", "unsure"];

/** The result page's marked score, with one note chosen and marks that follow the votes. */
export class MarkedScore {
  #root = find("#score", HTMLElement);
  #score = new ScoreView(this.#root, { syllables: find("[data-syllables]", HTMLElement).dataset.syllables });
  #notes;
  #chosen = -1;

  /**
   * @param {import("./notes.js").Note[]} notes
   * @param {(index: number, aloud: boolean) => void} onChoose
   */
  constructor(notes, onChoose) {
    this.#notes = notes;
    new Verdicts(this.#score, notes, (note) => onChoose(/** @type {object[]} */ (notes).indexOf(note), true));
    this.#root.addEventListener("focusin", ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.note) onChoose(Number(target.dataset.note), false);
    });
    this.#score.addEventListener("draw", () => this.repaint());
  }

  /** For when the notes have changed. */
  repaint() {
    for (const drawing of this.#root.querySelectorAll(".sung-curve, .ghost")) drawing.remove();
    drawSungCurve(this.#score, this.#notes);
    drawWrongNotes(this.#score, this.#notes);
    // A repeat gives one drawn note several verdicts, and the last one painted stays.
    const order = this.#notes.toSorted((a, b) => WORST_LAST.indexOf(a.status) - WORST_LAST.indexOf(b.status));
    for (const { ids, status } of order)
      for (const id of ids) this.#score.note(id)?.setAttribute("data-status", status);
    for (const [button, note] of this.#buttons()) {
      button.dataset.status = note.status;
      button.setAttribute("aria-label", `${note.title}. ${note.status_name}`);
      button.replaceChildren(find(`.legend [data-status="${note.status}"] .badge`, HTMLElement).cloneNode(true));
    }
    this.choose(this.#chosen);
  }

  /** @param {number} index */
  choose(index) {
    this.#chosen = index;
    for (const [button, note] of this.#buttons()) button.setAttribute("aria-current", `${note === this.#notes[index]}`);
    this.showTime(null);
  }

  /** @param {number | null} seconds Null puts the cursor back on the chosen note. */
  showTime(seconds) {
    const begun = this.#notes.filter(({ start_s }) => seconds !== null && start_s !== null && start_s <= seconds);
    this.#score.follow((begun.at(-1) ?? this.#notes[this.#chosen])?.ids[0]);
  }

  #buttons() {
    return [...this.#root.querySelectorAll("button")].flatMap((button) => {
      const note = this.#notes[Number(button.dataset.note)];
      return note ? [/** @type {const} */ ([button, note])] : [];
    });
  }
}
