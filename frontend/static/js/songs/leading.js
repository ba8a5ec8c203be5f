/** Plays a song on the audio clock, and says at every frame where the singer is in it. */

import { Ending } from "../recording/ending.js";
import { playNote } from "../recording/tones.js";
import { notesOf } from "./notes.js";

const SCHEDULING_S = 0.3;
const HUSH_S = 0.3;
const COUNT_S = 3;
const BREAK_S = 4; // A longer rest gets a count-in of its own.
const AFTER_THE_END_S = 2;
const FIRST_NOTE_S = 1.3;
const LOUDNESS = { voice: 0.6, accompaniment: 0.6 };

/**
 * @typedef {object} Moment
 * @property {string} phase
 * @property {number} [count] Seconds until the singer comes in.
 * @property {number} [seconds] Into the song, as it is heard.
 *
 * @typedef {object} Wishes
 * @property {boolean} guide The recorded singer is heard throughout. Never in a take, where it could earn marks.
 * @property {boolean} hearFirst With no accompaniment, the whole is played first, and not only its first note.
 */

/**
 * @param {AudioContext} context
 * @param {import("./song.js").Song} song
 * @param {Wishes} wishes
 * @param {(moment: Moment) => void} onMoment
 */
export function lead(context, song, { guide, hearFirst }, onMoment) {
  const now = context.currentTime + SCHEDULING_S;
  const { accompaniment, start_s } = song.music;
  const isEcho = !accompaniment && !guide;
  const modelAt = now + HUSH_S - song.startS;
  // The recording starts once any opening has died away. The song's zero leaves time to count the singer in.
  let startAt = now + Math.max(COUNT_S - song.startS - start_s, 0);
  if (isEcho) startAt = HUSH_S + (hearFirst ? modelAt + song.endS + HUSH_S : now + FIRST_NOTE_S);
  else if (!accompaniment) startAt = now;
  const zeroAt = accompaniment ? startAt + start_s : startAt + COUNT_S - song.startS;

  if (isEcho && hearFirst) play(context, song, "voice", modelAt, now).stop(startAt - HUSH_S);
  else if (isEcho) playNote(context, song.firstPitch, now, FIRST_NOTE_S);
  if (accompaniment) play(context, song, "accompaniment", zeroAt, now);
  if (guide) play(context, song, "voice", zeroAt, now);

  let frame = 0;
  const show = () => {
    if (context.state === "closed") return;
    // What is shown keeps step with what is heard, which Bluetooth delays.
    const heard = context.currentTime - (context.outputLatency || 0);
    const isModel = isEcho && hearFirst && heard < startAt;
    onMoment(isModel ? { phase: "playing", seconds: heard - modelAt } : momentAt(heard - zeroAt, song));
    frame = requestAnimationFrame(show);
  };
  show();

  const zeroS = zeroAt - startAt;
  const endAt = zeroAt + song.endS + AFTER_THE_END_S;
  const ending = new Ending(
    notesOf(song.music.melody).map((at) => ({ ...at, start_s: at.start_s + zeroS, end_s: at.end_s + zeroS })),
  );
  let recordedS = 0;
  return {
    startAt,
    endAt,
    /** Where the song starts in the recording. */
    zeroS,
    ending: isEcho ? ending : undefined,
    stop: () => cancelAnimationFrame(frame),
    /** Music has a fixed end. A singer alone is waited for. */
    isOverAfter(/** @type {Int16Array} */ samples) {
      recordedS += samples.length / context.sampleRate;
      return isEcho ? ending.isOverAfter(samples, context.sampleRate) : startAt + recordedS >= endAt;
    },
  };
}

/**
 * @param {AudioContext} context
 * @param {import("./song.js").Song} song
 * @param {import("./song.js").Part} part
 * @param {number} zeroAt
 * @param {number} earliest What would fall before this is left out.
 */
function play(context, song, part, zeroAt, earliest) {
  const source = new AudioBufferSourceNode(context, { buffer: song.sounds[part] ?? null });
  source.connect(new GainNode(context, { gain: LOUDNESS[part] })).connect(context.destination);
  source.start(Math.max(zeroAt, earliest), Math.max(earliest - zeroAt, 0));
  return source;
}

/**
 * @param {number} seconds
 * @param {import("./song.js").Song} song
 * @returns {Moment}
 */
function momentAt(seconds, { phrases }) {
  const next = phrases.findIndex(({ start_s }) => start_s > seconds);
  const [entry, restFrom] = [phrases[next]?.start_s ?? 0, phrases[next - 1]?.end_s ?? -Infinity];
  const isWaiting = next >= 0 && seconds > restFrom && entry - restFrom > BREAK_S;
  if (!isWaiting) return { phase: "singing", seconds };
  return { phase: "count", count: Math.ceil(entry - seconds), seconds };
}
