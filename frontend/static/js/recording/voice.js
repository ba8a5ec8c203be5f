/** Tells the singer from the room, chunk by chunk. Levels are root mean squares, where full scale is 1. */

import { findPitch, levelOf } from "./pitch-finder.js";

const FAINTEST_LEVEL = 0.0001; // -80 dBFS. No room counts as quieter.
const SLICES = 5; // A sound's level is their median, which a metronome's click hardly moves.
const ABOVE_ROOM = 1.4; // 3 dB
const NEAR_SINGER = 0.3; // -10 dB
const FADING_SINGER = 0.12; // -18 dB
const ABOVE_COMPANY = 2; // 6 dB
const SURELY_SINGER = 0.55; // -5 dB, however loud the company.
const COMPANY_QUANTILE = 0.9;
const SINGER_QUANTILE = 0.7; // Above the median, because neighbours fill the singer's gaps.
const LEARNING_SOUNDS = 200;
const LONGEST_KNOCK_S = 0.25;

/**
 * @typedef {object} Sound A moment of the recording.
 * @property {number} seconds
 * @property {number} level
 * @property {number | null} pitch A MIDI number.
 *
 * @typedef {"room" | "someone" | "singer"} Source "someone" is too faint to be surely the singer, but may be.
 */

/**
 * Measures a chunk on the device, so that it works with live pitch hidden and with the connection down.
 * @param {Int16Array} samples
 * @param {number} rate
 * @returns {Sound[]} Its two halves, since a quick note is over within a chunk.
 */
export function soundsOf(samples, rate) {
  const half = samples.length >> 1;
  return [samples.subarray(0, half), samples.subarray(half)].map((part) => soundOf(part, rate));
}

/**
 * @param {Int16Array} samples
 * @param {number} rate
 * @returns {Sound}
 */
function soundOf(samples, rate) {
  const size = samples.length / SLICES;
  const levels = Array.from({ length: SLICES }, (_, at) => levelOf(samples.subarray(at * size, (at + 1) * size)) || 0);
  const pitch = findPitch(samples, rate, FAINTEST_LEVEL);
  return { seconds: samples.length / rate, level: quantile(levels, 0.5), pitch };
}

/**
 * @param {number[]} values
 * @param {number} share From 0 to below 1.
 */
function quantile(values, share) {
  return [...values].sort((a, b) => a - b)[Math.floor(share * values.length)] ?? 0;
}

export class Voice {
  #roomLevel = Infinity;
  #companyLevel = 0;
  #singerLevel = 0;
  /** @type {number[]} */
  #countInLevels = [];
  /** @type {number[]} */
  #firstLevels = [];
  #loudS = 0;
  #isSinging = false;

  /**
   * Learns how quiet the room gets, and how loud others in it are. Give it the count-in, before the singer starts.
   * @param {Sound} sound
   */
  hearRoom({ level }) {
    this.#hearQuiet(level);
    this.#countInLevels.push(level);
    this.#companyLevel = quantile(this.#countInLevels, COMPANY_QUANTILE);
  }

  /**
   * Who made a sound. One with no pitch counts if it is loud and lasts, since noise can hide a voice's pitch.
   * @param {Sound} sound
   * @returns {Source}
   */
  sourceOf({ seconds, level, pitch }) {
    this.#hearQuiet(level);
    const isAboveRoom = level > ABOVE_ROOM * this.#roomLevel;
    if (isAboveRoom && pitch !== null && this.#firstLevels.length < LEARNING_SOUNDS) {
      this.#firstLevels.push(level);
      this.#singerLevel = quantile(this.#firstLevels, SINGER_QUANTILE);
    }
    const isApart =
      isAboveRoom && level > Math.min(ABOVE_COMPANY * this.#companyLevel, SURELY_SINGER * this.#singerLevel);
    const isLoud = isApart && level > NEAR_SINGER * this.#singerLevel;
    this.#loudS = isLoud ? this.#loudS + seconds : 0;
    // A voice may fade further while it sings on without a break.
    const isFading = this.#isSinging && isApart && level > FADING_SINGER * this.#singerLevel;
    this.#isSinging = pitch !== null && (isLoud || isFading);
    if (pitch === null) return this.#loudS > LONGEST_KNOCK_S ? "singer" : "room";
    if (this.#isSinging) return "singer";
    return isAboveRoom ? "someone" : "room";
  }

  /** @param {number} level */
  #hearQuiet(level) {
    this.#roomLevel = Math.min(this.#roomLevel, Math.max(level, FAINTEST_LEVEL));
  }
}
