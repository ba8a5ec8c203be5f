/**
 * How far the singer has got in a tune, in any key or octave and at any pace.
 *
 * It is a beam search over guesses, each a written note and a key, with the cost of the cheapest way to explain all
 * that was heard and end there. Costs are counted in wrong notes.
 */

const KEYS = 24; // Quarter tones. Octaves never count.
const [IN_TUNE_SEMITONES, WRONG_SEMITONES] = [0.3, 1.5];
const COSTS = {
  wrongNote: 1,
  wrongNoteASecond: 0.8,
  outOfTuneASecond: 4,
  length: 0.8, // For each factor of e beyond LENGTH_LEEWAY.
  skip: 1,
  brokenNote: 0.7,
  unbrokenRepeat: 0.5,
  drift: 0.3, // Of the key, by a quarter tone.
  newKey: 2.5,
  jump: 4,
  backAfterPause: 1.5,
  retry: 0.3, // Below SURE_MARGIN, so that singing a passage again is never taken for an ending that sounds the same.
};
const SURE_MARGIN = 0.5;
const BEAM = 5;
const MOST_GUESSES = 150;
const BREAK_S = 0.09;
const PAUSE_S = 0.8;
const SHORT_NOTE_S = 0.25; // A shorter one may go unheard.
const LENGTH_LEEWAY = 1.4;
const LENGTH_ERROR_S = 0.1;
const USUAL_PACE = 0.8; // Notes are held for less than is written.
const PACE_MEMORY = 0.8;
const LAST_NOTE_S = 0.8; // However long it is written, this much of it will do.
const RETRIED_NOTES = 6; // Someone who stumbles goes back this far at most, or to the start.
const LAST_NOTES = 4; // No jump lands on these, since so few prove nothing.

/**
 * @typedef {{pitch: number, start_s: number, end_s: number}} Note
 *
 * @typedef {object} Guess
 * @property {number} index Of the written note that is being sung.
 * @property {number} key In quarter tones above the written one.
 * @property {boolean} isWrong The note is being sung at some other pitch.
 * @property {number} heldS
 * @property {number} pace Seconds sung for each second written.
 * @property {number} cost
 */

export class Follower {
  #notes;
  /** @type {Guess[]} The best first. */
  #guesses = [];
  #silentS = 0;

  /** @param {Note[]} notes */
  constructor(notes) {
    this.#notes = notes;
  }

  /** Whether the last note has been sung, and no guess at an earlier one comes close. */
  get isAtEnd() {
    const last = this.#notes.length - 1;
    const enoughS = Math.min(this.#writtenS(last), LAST_NOTE_S);
    let [atEnd, earlier] = [Infinity, Infinity];
    for (const { index, cost, heldS, pace } of this.#guesses) {
      if (index === last) atEnd = Math.min(atEnd, cost + lengthCost(pace * enoughS, heldS));
      else earlier = Math.min(earlier, cost);
    }
    return atEnd + SURE_MARGIN < earlier;
  }

  /**
   * @param {number | null} pitch The singer's, as a MIDI number, or null while they are silent.
   * @param {number} seconds For how long. At most about 0.1.
   */
  hear(pitch, seconds) {
    if (pitch === null) {
      this.#silentS += seconds;
      return;
    }
    const next = new NextGuesses(this.#notes, pitch, seconds);
    const [best] = this.#guesses;
    for (const guess of this.#guesses) this.#goOn(guess, next);
    if (best) next.beginInEveryKey(best.index + 1, best.pace, best.cost + COSTS.newKey);
    else next.beginInEveryKey(0, USUAL_PACE, 0);
    if (best && this.#silentS > BREAK_S) this.#jump(best, next);
    this.#guesses = next.best();
    this.#silentS = 0;
  }

  /**
   * Offers the same note still, the next one, and the one after that.
   * @param {Guess} guess
   * @param {NextGuesses} next
   */
  #goOn({ index, key, isWrong, heldS, pace, cost }, next) {
    const hasBreak = this.#silentS > BREAK_S;
    const staying = cost + (hasBreak ? COSTS.brokenNote : 0);
    next.offer(index, key, isWrong, heldS, pace, staying);
    if (!isWrong) next.offer(index, key, true, heldS, pace, staying + COSTS.wrongNote);

    const writtenS = this.#writtenS(index);
    const isRepeat = this.#notes[index + 1]?.pitch === this.#notes[index]?.pitch;
    const length = lengthCost(Math.max(pace * writtenS, heldS), Math.min(pace * writtenS, heldS));
    const leaving = cost + length + (isRepeat && !hasBreak ? COSTS.unbrokenRepeat : 0);
    const newPace = pace * (heldS / (pace * writtenS)) ** (1 - PACE_MEMORY);
    const skip = COSTS.skip * Math.min((pace * this.#writtenS(index + 1)) / SHORT_NOTE_S, 1);
    next.offer(index + 1, key, false, 0, newPace, leaving);
    next.offer(index + 1, key, true, 0, newPace, leaving + COSTS.wrongNote);
    next.offer(index + 1, (key + 1) % KEYS, false, 0, newPace, leaving + COSTS.drift);
    next.offer(index + 1, (key + KEYS - 1) % KEYS, false, 0, newPace, leaving + COSTS.drift);
    next.offer(index + 2, key, false, 0, newPace, leaving + skip);
  }

  /**
   * Offers what may follow a break: starting again in any key, going back, and leaving a passage out.
   * @param {Guess} guess
   * @param {NextGuesses} next
   */
  #jump({ index, key, pace, cost }, next) {
    const hasPaused = this.#silentS > PAUSE_S;
    const back = cost + (hasPaused ? COSTS.backAfterPause : COSTS.jump);
    next.beginInEveryKey(0, pace, back);
    for (let to = 0; to <= index; to++) {
      const isRetry = hasPaused && (to === 0 || index - to < RETRIED_NOTES);
      next.offer(to, key, false, 0, pace, isRetry ? cost + COSTS.retry : back);
    }
    for (let to = index + 1; to < this.#notes.length - LAST_NOTES; to++) {
      next.offer(to, key, false, 0, pace, cost + COSTS.jump);
    }
  }

  /** @param {number} index */
  #writtenS(index) {
    const note = this.#notes[index];
    return note ? note.end_s - note.start_s : 0;
  }
}

/** The cheapest guess for each note and key, once one more sound has been heard. */
class NextGuesses {
  #notes;
  #pitch;
  #seconds;
  /** @type {Map<number, Guess>} */
  #cheapest = new Map();
  #leastCost = Infinity;

  /**
   * @param {Note[]} notes
   * @param {number} pitch Of the sound.
   * @param {number} seconds
   */
  constructor(notes, pitch, seconds) {
    this.#notes = notes;
    this.#pitch = pitch;
    this.#seconds = seconds;
  }

  /**
   * Takes a Guess's fields as they were before the sound. Most offers lose, so no object is made for them.
   * @param {number} index
   * @param {number} key
   * @param {boolean} isWrong
   * @param {number} heldS
   * @param {number} pace
   * @param {number} costBefore
   */
  offer(index, key, isWrong, heldS, pace, costBefore) {
    const note = this.#notes[index];
    if (!note) return;
    const off = wrongness(this.#pitch - note.pitch - (12 * key) / KEYS);
    const cost = costBefore + this.#seconds * (isWrong ? COSTS.wrongNoteASecond : COSTS.outOfTuneASecond * off);
    if (cost > this.#leastCost + BEAM) return;
    const place = 2 * (index * KEYS + key) + Number(isWrong);
    if (cost >= (this.#cheapest.get(place)?.cost ?? Infinity)) return;
    this.#cheapest.set(place, { index, key, isWrong, heldS: heldS + this.#seconds, pace, cost });
    this.#leastCost = Math.min(this.#leastCost, cost);
  }

  /**
   * @param {number} index
   * @param {number} pace
   * @param {number} costBefore
   */
  beginInEveryKey(index, pace, costBefore) {
    for (let key = 0; key < KEYS; key++) this.offer(index, key, false, 0, pace, costBefore);
  }

  /** Those worth keeping, the best first. */
  best() {
    const near = [...this.#cheapest.values()].filter(({ cost }) => cost < this.#leastCost + BEAM);
    return near.sort((a, b) => a.cost - b.cost).slice(0, MOST_GUESSES);
  }
}

/**
 * The cost of one length being much more than another, up to that of a wrong note.
 * @param {number} longerS
 * @param {number} shorterS
 */
function lengthCost(longerS, shorterS) {
  const excess = Math.log((longerS + LENGTH_ERROR_S) / (shorterS + LENGTH_ERROR_S) / LENGTH_LEEWAY);
  return Math.min(COSTS.length * Math.max(excess, 0), COSTS.wrongNote);
}

/**
 * From 0 for a pitch that is in tune in some octave, to 1 for a wrong one.
 * @param {number} semitones
 */
function wrongness(semitones) {
  const distance = Math.abs(semitones - 12 * Math.round(semitones / 12));
  return Math.min(Math.max(distance - IN_TUNE_SEMITONES, 0) / (WRONG_SEMITONES - IN_TUNE_SEMITONES), 1);
}
