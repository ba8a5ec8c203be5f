/** A song's pitch curve as rough notes, which are enough to tell how far a singer has got. */

const NEW_NOTE_SEMITONES = 0.8;
const SHORTEST_NOTE_S = 0.1; // A shorter one is a scoop or a glide.

/**
 * @param {import("./song.js").Music["melody"]} melody
 * @returns {import("../recording/follower.js").Note[]}
 */
export function notesOf({ hop_s, pitch }) {
  /** @type {{first: number, count: number, mean: number}[]} */
  const runs = [];
  for (const [index, point] of pitch.entries()) {
    if (point === null) continue;
    const run = runs.at(-1);
    const goesOn = run && run.first + run.count === index && Math.abs(point - run.mean) < NEW_NOTE_SEMITONES;
    if (goesOn) run.mean += (point - run.mean) / ++run.count;
    else runs.push({ first: index, count: 1, mean: point });
  }
  return runs
    .filter(({ count }) => count * hop_s >= SHORTEST_NOTE_S)
    .map(({ first, count, mean }) => ({ pitch: mean, start_s: first * hop_s, end_s: (first + count) * hop_s }));
}
