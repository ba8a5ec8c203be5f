/**
 * Decides when the singer has finished: soon after the last note, and otherwise after a long wait and a countdown.
 * It listens on the device, so that it works with the connection down. Times are seconds of the recording.
 */

import { Follower } from "./follower.js";
import { soundsOf, Voice } from "./voice.js";

const AFTER_LAST_NOTE_S = 2;
const HESITANT_AFTER_LAST_NOTE_S = 5; // The most, for someone who has already stopped to think.
const OVER_OWN_PAUSE = 1.5;
const THINKING_S = 5;
const COUNTDOWN_S = 10;
const SHORTEST_NOTE_S = 0.12; // A shorter sound cancels no countdown.
const ANNOUNCEMENT_S = 6; // For this long into a countdown, a voice may be a screen reader's.
const SLOWEST = 3; // Times the written length.
const ATTEMPTS = 2;
const SPARE_S = 120;
const LONGEST_TAKE_S = 890; // The server takes 900.

/**
 * @typedef {object} Countdown
 * @property {"silence" | "limit"} reason Singing cancels only the first.
 * @property {number} seconds Whole seconds until the end.
 * @property {boolean} isEcho Nothing was heard since the last one but what may have been its own announcement.
 */

export class Ending {
  #voice = new Voice();
  #follower;
  #startS;
  #endS;
  #thinkingS;
  #limitS;
  #nowS = 0;
  #soundingS = 0;
  /** When the singer was last heard. */
  #sangS = Infinity;
  /** When anyone was. */
  #heardS;
  #longestPauseS = 0;
  /** When the latest countdown that was no echo began. */
  #announcedS = -Infinity;
  /** @type {Countdown | null} */
  #countdown = null;

  /** @param {{start_s: number, end_s: number, pitch?: number | null}[]} notes Without pitches, every wait is long. */
  constructor(notes) {
    this.#follower = new Follower(notes.flatMap(({ pitch, ...times }) => (pitch ? { pitch, ...times } : [])));
    this.#startS = notes[0]?.start_s ?? 0;
    this.#endS = notes.at(-1)?.end_s ?? 0;
    this.#heardS = this.#startS;
    const rests = notes.map((note, index) => note.start_s - (notes[index - 1]?.end_s ?? note.start_s));
    this.#thinkingS = Math.max(THINKING_S, SLOWEST * Math.max(...rests));
    // Only a room that is never quiet should meet this.
    this.#limitS = Math.min(ATTEMPTS * SLOWEST * this.#endS + SPARE_S, LONGEST_TAKE_S);
  }

  /** What to show after the latest chunk, or null while the end is not near. */
  get countdown() {
    return this.#countdown;
  }

  /**
   * @param {Int16Array} samples The next chunk.
   * @param {number} rate
   */
  isOverAfter(samples, rate) {
    return this.isOverAfterSounds(soundsOf(samples, rate));
  }

  /** @param {import("./voice.js").Sound[]} sounds The next chunk, already measured. */
  isOverAfterSounds(sounds) {
    for (const sound of sounds) this.#hear(sound);
    // Never before the written end, so that a voice too faint for us to hear is still recorded.
    const givingUpS = Math.max(this.#heardS + this.#thinkingS + COUNTDOWN_S, this.#endS + AFTER_LAST_NOTE_S);
    const leftS = Math.min(givingUpS, this.#limitS) - this.#nowS;
    this.#count(leftS, givingUpS < this.#limitS ? "silence" : "limit");
    return leftS <= 0 || this.#hasFinished();
  }

  /** @param {import("./voice.js").Sound} sound */
  #hear(sound) {
    this.#nowS += sound.seconds;
    if (this.#nowS < this.#startS) return this.#voice.hearRoom(sound);
    const source = this.#voice.sourceOf(sound);
    this.#follower.hear(source === "singer" ? sound.pitch : null, sound.seconds);
    this.#soundingS = source === "room" ? 0 : this.#soundingS + sound.seconds;
    if (this.#soundingS > SHORTEST_NOTE_S) this.#heardS = this.#nowS;
    if (source !== "singer") return;
    this.#longestPauseS = Math.max(this.#longestPauseS, this.#nowS - this.#sangS);
    this.#sangS = this.#nowS;
  }

  /** Whether the last note has been sung, and the singer has been quiet since. */
  #hasFinished() {
    const hesitantS = Math.min(OVER_OWN_PAUSE * this.#longestPauseS, HESITANT_AFTER_LAST_NOTE_S);
    return this.#nowS - this.#sangS > Math.max(AFTER_LAST_NOTE_S, hesitantS) && this.#follower.isAtEnd;
  }

  /**
   * @param {number} leftS
   * @param {Countdown["reason"]} reason
   */
  #count(leftS, reason) {
    if (leftS > COUNTDOWN_S || (reason === "silence" && this.#follower.isAtEnd)) {
      this.#countdown = null;
      return;
    }
    const isEcho = this.#countdown?.isEcho ?? this.#heardS < this.#announcedS + ANNOUNCEMENT_S;
    if (!this.#countdown && !isEcho) this.#announcedS = this.#nowS;
    this.#countdown = { reason, seconds: Math.max(Math.ceil(leftS), 1), isEcho };
  }
}
