import { find } from "../dom.js";

/**
 * @typedef {object} Row One thing to vote on, as made by sightsing/reviews/screen.py.
 * @property {string} aspect
 * @property {string} verdict
 * @property {string} words
 * @property {string} numbers
 * @property {"doubt" | "slight" | "spot" | null} question
 * @property {boolean | null} mine
 * @property {string} others
 *
 * @typedef {import("../score/verdicts.js").NoteFeedback & {rows: Row[], due_s: [number, number] | null}} Note
 * @typedef {{note: number, row: number}} Place
 */

/** @returns {Note[]} */
export function readNotes() {
  return JSON.parse(find("#notes", HTMLScriptElement).text);
}

/**
 * Doubts and spot checks that nobody has voted on, in the order of the music. Slight doubts wait until they alone are left.
 * @param {Note[]} notes
 * @returns {(Place & {isSlight: boolean})[]}
 */
export function questionsIn(notes) {
  const open = notes.flatMap(({ rows }, note) =>
    rows.flatMap(({ question }, row) => (question ? [{ note, row, isSlight: question === "slight" }] : [])),
  );
  return open.every(({ isSlight }) => isSlight) ? open : open.filter(({ isSlight }) => !isSlight);
}

const LEAD_S = { least: 0.5, most: 1.2 };
const TAIL_S = 0.35;
const LONGEST_GAP_S = 3;

/**
 * The stretch of the take that a note is judged by: from the note before, to just into the next.
 * For a note that was not heard, it is where the note would have been, with the held note that may hide it.
 * @param {Note[]} notes
 * @param {number} index
 * @returns {[number, number]}
 */
export function contextOf(notes, index) {
  const note = notes[index];
  const before = notes.slice(0, index).findLast(({ start_s }) => start_s !== null);
  const after = notes.slice(index + 1).find(({ start_s }) => start_s !== null);
  const start = note?.start_s ?? before?.end_s ?? Math.max((after?.start_s ?? 0) - 1, 0);
  const end = note?.end_s ?? Math.min(after?.start_s ?? Infinity, start + LONGEST_GAP_S);
  const most = note?.start_s === null ? LONGEST_GAP_S : LEAD_S.most;
  const lead = Math.min(Math.max(start - (before?.start_s ?? start), LEAD_S.least), most);
  return [Math.max(start - lead, 0), Math.max(end, note?.due_s?.[1] ?? 0) + TAIL_S];
}
