/** Plays the opening, the count-in and the metronome, and says at every frame where the music is. */

import { playChords, playClick } from "./tones.js";

// The starting pitch must have died away, in the room and in a Bluetooth speaker, before recording starts.
const HUSH_S = 0.5;
const LEAD_S = 0.15;

/**
 * @typedef {{at_s: number, count: number}} Click
 *
 * @typedef {object} Cues As made by sightsing/takes/cues.py.
 * @property {Click[]} clicks
 * @property {Click[]} metronome
 * @property {{start_s: number, end_s: number, ids: string[], pitch: number}[]} notes
 *
 * @typedef {object} Moment
 * @property {"opening" | "pitch" | "count" | "singing" | "playing" | "sending" | "ready"} phase
 * @property {number} [count]
 * @property {string} [noteId]
 */

/**
 * Everything is scheduled at once, because timers stall in a hidden tab. Closing the context silences it.
 * @param {AudioContext} context
 * @param {number[][]} opening
 * @param {Cues} cues
 * @param {(moment: Moment) => void} onMoment
 * @returns {{startAt: number, stop: () => void}} `startAt` is the cues' zero on the context's clock.
 */
export function conduct(context, opening, cues, onMoment) {
  const startAt = playChords(context, opening, context.currentTime + LEAD_S) + HUSH_S;
  for (const { at_s, count } of [...cues.clicks, ...cues.metronome]) playClick(context, startAt + at_s, count === 1);

  let frame = 0;
  const show = () => {
    if (context.state === "closed") return;
    // What is shown keeps step with what is heard, which Bluetooth delays.
    onMoment(momentAt(context.currentTime - (context.outputLatency || 0) - startAt, cues));
    frame = requestAnimationFrame(show);
  };
  show();
  return { startAt, stop: () => cancelAnimationFrame(frame) };
}

/**
 * @param {number} seconds Since the recording started.
 * @param {Cues} cues
 * @returns {Moment}
 */
function momentAt(seconds, { clicks, metronome, notes }) {
  const note = notes.findLast(({ start_s }) => start_s <= seconds);
  const count = (note ? metronome : clicks).findLast(({ at_s }) => at_s <= seconds)?.count;
  if (note) return { phase: "singing", count, noteId: note.ids[0] };
  return { phase: count ? "count" : "pitch", count, noteId: notes[0]?.ids[0] };
}
