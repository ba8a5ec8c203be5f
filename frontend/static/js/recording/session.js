/** One take, from opening the microphone until the server has all of it. */

import { knownLatency } from "./latency.js";
import { Microphone, RecordingError } from "./microphone.js";
import { keepAwake, useSoundFor } from "./phone.js";
import { sendLeftovers, Uplink } from "./uplink.js";

/**
 * @typedef {object} Begun As answered by `begun` in sightsing/takes/room.py.
 * @property {string} url
 * @property {import("./conductor.js").Cues} cues
 * @property {import("../choices.js").Aids} aids
 * @property {number | null} latency_s
 *
 * @typedef {object} Led
 * @property {number} startAt When to start recording, on the audio clock.
 * @property {(samples: Int16Array) => boolean} isOverAfter Is given each chunk.
 * @property {import("./ending.js").Ending} [ending] Where it is the singer who sets the end.
 * @property {() => void} stop
 *
 * @typedef {(context: AudioContext, begun: Begun) => Led} Lead Plays and shows whatever the singer follows.
 *
 * @typedef {object} SessionListeners
 * @property {() => void} onSending
 * @property {() => void} onFiltered
 * @property {(countdown: import("./ending.js").Countdown | null) => void} [onCountdown] After each chunk.
 */

let hasBegun = false;
// Someone who reloads while their take is being saved still gets its result, unless they have started another.
sendLeftovers((takePath) => hasBegun || location.assign(takePath));

export class Session {
  #listeners;
  /** @type {Microphone | undefined} */
  #microphone;
  /** @type {Uplink | undefined} */
  #uplink;
  #cancelled = new AbortController();

  /** @param {SessionListeners & import("./uplink.js").UplinkListeners} listeners */
  constructor(listeners) {
    this.#listeners = listeners;
  }

  /**
   * @param {string} beginUrl
   * @param {FormData} wishes Posted there. The server decides which are granted.
   * @param {Lead} lead
   * @returns {Promise<string | null>} The take's page, or null if cancelled. Throws a RecordingError.
   */
  async run(beginUrl, wishes, lead) {
    hasBegun = true;
    const { signal } = this.#cancelled;
    const letSleep = keepAwake();
    useSoundFor("play-and-record");
    try {
      this.#microphone = await Microphone.open();
      signal.throwIfAborted();
      if (this.#microphone.filtered) this.#listeners.onFiltered();
      const begun = await begin(beginUrl, wishes, this.#microphone);
      if (signal.aborted) {
        // Left alone, the take would stay "recording", and hold one of an assignment's attempts.
        new Uplink(begun.url, this.#listeners).end("interrupt");
        return null;
      }
      await this.#record(this.#microphone, begun.url, lead(this.#microphone.context, begun));
      return begun.url;
    } catch (error) {
      if (signal.aborted) return null;
      throw error;
    } finally {
      letSleep();
      this.#microphone?.close();
    }
  }

  finish() {
    this.#microphone?.stop();
  }

  cancel() {
    this.#cancelled.abort();
    this.#microphone?.close();
  }

  /** The page is going away. */
  leave() {
    this.#uplink?.lastWords();
    this.cancel();
  }

  /**
   * @param {Microphone} microphone
   * @param {string} url
   * @param {Led} led
   */
  async #record(microphone, url, led) {
    const uplink = new Uplink(url, this.#listeners);
    this.#uplink = uplink;
    const recorded = microphone.record(led.startAt, (samples) => {
      uplink.add(samples);
      if (led.isOverAfter(samples)) microphone.stop();
      this.#listeners.onCountdown?.(led.ending?.countdown ?? null);
    });

    const how = await Promise.race([recorded, uplink.ended.then(() => null)]);
    led.stop();
    microphone.close();
    if (!how) throw new RecordingError("server");
    uplink.end(how);
    if (how === "interrupt") throw new RecordingError("interrupted");
    this.#listeners.onSending();
    if ((await uplink.ended) === "refused") throw new RecordingError("server");
  }
}

/** The server's own sentence on why there can be no take. */
export class Refusal extends Error {}

/**
 * @param {string} url
 * @param {FormData} body
 * @param {Microphone} microphone
 * @returns {Promise<Begun>}
 */
async function begin(url, body, microphone) {
  body.set("sample_rate", String(microphone.context.sampleRate));
  body.set("voice_processing", String(microphone.filtered));
  body.set("latency", String(knownLatency(microphone) ?? ""));
  const response = await fetch(url, { method: "POST", body, redirect: "error" }).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (typeof answer?.error === "string") throw new Refusal(answer.error);
  if (!response?.ok || !answer) throw new RecordingError("server");
  return answer;
}
