/** Practice without marks. No sound leaves the device, and it works without a microphone. */

import { conduct } from "./conductor.js";
import { Ending } from "./ending.js";
import { Microphone } from "./microphone.js";
import { keepAwake, useSoundFor } from "./phone.js";
import { findPitch } from "./pitch-finder.js";
import { playNote, when } from "./tones.js";

const AFTER_THE_END_S = 0.8;
const BETWEEN_NOTES_S = 0.03;

/**
 * @typedef {object} Tune As made by sightsing/takes/room.py.
 * @property {number} tempo That the cues are timed for.
 * @property {import("./conductor.js").Cues} cues
 * @property {number[]} pitches
 *
 * @typedef {object} RehearsalListeners
 * @property {(moment: import("./conductor.js").Moment) => void} onMoment
 * @property {(pitch: number | null, chunk: number) => void} onPitch
 * @property {() => void} onUntraced
 * @property {(countdown: import("./ending.js").Countdown | null) => void} [onCountdown]
 */

export class Rehearsal {
  #listeners;
  #pitches;
  #cues;
  #trace;
  #ended = false;
  #end = () => {};
  /** @type {Promise<void>} */
  #endedByHand = new Promise((resolve) => {
    this.#end = resolve;
  });

  /**
   * @param {Tune} tune
   * @param {{tempo: number, metronome: boolean, trace: boolean}} wishes
   * @param {RehearsalListeners} listeners
   */
  constructor(tune, { tempo, metronome, trace }, listeners) {
    this.#listeners = listeners;
    this.#pitches = tune.pitches;
    this.#cues = stretched(metronome ? tune.cues : { ...tune.cues, metronome: [] }, tune.tempo / tempo);
    this.#trace = trace;
  }

  /**
   * The singer sings. The microphone is opened only for live pitch.
   * @param {number[][]} opening
   */
  async run(opening) {
    useSoundFor(this.#trace ? "play-and-record" : "playback");
    const microphone = this.#trace ? await Microphone.open().catch(() => this.#listeners.onUntraced()) : undefined;
    if (!microphone) return this.#inTime(opening, this.#listeners.onMoment, () => {});
    if (this.#ended) return microphone.close();
    const { context } = microphone;
    const { startAt } = conduct(context, opening, this.#cues, this.#listeners.onMoment);
    const ending = new Ending(this.#cues.notes);
    let chunk = 0;
    const heard = microphone.record(startAt, (samples) => {
      this.#listeners.onPitch(findPitch(samples, context.sampleRate), chunk++);
      if (ending.isOverAfter(samples, context.sampleRate)) microphone.stop();
      this.#listeners.onCountdown?.(ending.countdown);
    });
    await this.#until(heard);
    microphone.close();
  }

  /** The page sings, so that the singer can check themselves. */
  play() {
    useSoundFor("playback");
    const onMoment = this.#listeners.onMoment;
    return this.#inTime(
      [],
      (moment) => onMoment({ ...moment, phase: "playing" }),
      (context, startAt) => {
        for (const [index, { start_s, end_s }] of this.#cues.notes.entries()) {
          const seconds = Math.max(end_s - start_s - BETWEEN_NOTES_S, BETWEEN_NOTES_S);
          playNote(context, this.#pitches[index] ?? 0, startAt + start_s, seconds);
        }
      },
    );
  }

  finish() {
    this.#ended = true;
    this.#end();
  }

  cancel() {
    this.finish();
  }

  /**
   * With nothing to listen to, it ends where the score does.
   * @param {number[][]} opening
   * @param {RehearsalListeners["onMoment"]} onMoment
   * @param {(context: AudioContext, startAt: number) => void} accompany
   */
  async #inTime(opening, onMoment, accompany) {
    const context = new AudioContext();
    const { startAt } = conduct(context, opening, this.#cues, onMoment);
    accompany(context, startAt);
    await this.#until(when(context, startAt + (this.#cues.notes.at(-1)?.end_s ?? 0) + AFTER_THE_END_S));
    context.close();
  }

  /** @param {Promise<unknown>} over */
  async #until(over) {
    const letSleep = keepAwake();
    await Promise.race([over, this.#endedByHand]);
    letSleep();
  }
}

/**
 * @param {import("./conductor.js").Cues} cues
 * @param {number} factor
 */
function stretched({ clicks, metronome, notes }, factor) {
  /** @param {import("./conductor.js").Click} click */
  const moved = ({ at_s, count }) => ({ at_s: at_s * factor, count });
  return {
    clicks: clicks.map(moved),
    metronome: metronome.map(moved),
    notes: notes.map((note) => ({ ...note, start_s: note.start_s * factor, end_s: note.end_s * factor })),
  };
}
