import { find } from "../dom.js";
import { Messages } from "../messages.js";
import { CountdownView } from "./countdown-view.js";
import { obstacle, RecordingError } from "./microphone.js";
import { Refusal, Session } from "./session.js";

/** @typedef {{finish(): void, cancel(): void}} Run A take, or something that is not recorded. */

/** The recorder at the foot of a singing page, and whatever it is running. Fires "reset" when that is over. */
export class Dock extends EventTarget {
  form = find("#recorder", HTMLFormElement);
  messages = new Messages(this.form);
  countdown = new CountdownView(find("#countdown", HTMLElement));
  /** @type {Run | undefined} One that has ended may still be sending what it has, and must not touch the page. */
  running;
  #finish = find("#finish", HTMLButtonElement);
  #beat = find("#beat", HTMLElement);
  /** Gets the focus back. */
  #starter = find("#start", HTMLElement);

  /** @param {import("../choices.js").Choices} choices */
  constructor(choices) {
    super();
    const finish = this.#finish;
    finish.addEventListener("click", () => finish.getAttribute("aria-disabled") === "false" && this.running?.finish());
    find("#cancel", HTMLButtonElement).addEventListener("click", () => {
      this.running?.cancel();
      this.reset();
    });
    choices.addEventListener("unsaved", () => this.messages.show("unsaved"));
    addEventListener("beforeunload", (event) => this.running instanceof Session && event.preventDefault());
    addEventListener("pagehide", () =>
      this.running instanceof Session ? this.running.leave() : this.running?.cancel(),
    );
    // The Back button may bring the page back just as it was left.
    addEventListener("pageshow", ({ persisted }) => persisted && this.reset());
    const never = obstacle();
    if (never) this.messages.show(never);
  }

  /** @param {() => unknown} sing */
  onStart(sing) {
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.running) sing();
    });
    // Disabled until now, because on a slow connection a tap can come before the script.
    for (const control of this.form.querySelectorAll(":disabled")) control.removeAttribute("disabled");
  }

  /** @param {{phase: string, count?: number}} moment */
  show({ phase, count }) {
    if (this.#beat.textContent !== String(count ?? "")) this.#beat.textContent = String(count ?? "");
    if (this.form.dataset.phase === phase) return;
    this.form.dataset.phase = phase;
    if (phase === "sending" || phase === "ready") this.countdown.show(null);
    for (const prompt of this.form.querySelectorAll("[data-during]")) {
      prompt.toggleAttribute("hidden", prompt.getAttribute("data-during") !== phase);
    }
    // Not `disabled`, so that it can hold the focus from the start.
    this.#finish.setAttribute("aria-disabled", String(phase !== "singing" && phase !== "playing"));
  }

  /**
   * @param {Run} run
   * @param {string} starterId
   */
  begin(run, starterId) {
    this.running = run;
    this.#starter = find(starterId, HTMLElement);
    this.messages.clear();
    this.form.classList.toggle("rehearsing", !(run instanceof Session));
    find("#choices", HTMLElement).inert = true;
    this.show({ phase: "opening" });
    this.#finish.focus({ preventScroll: true });
  }

  reset() {
    this.running = undefined;
    find("#choices", HTMLElement).inert = false;
    this.show({ phase: "ready" });
    this.messages.hide("offline");
    this.#starter.focus({ preventScroll: true });
    this.dispatchEvent(new Event("reset"));
  }

  /** @param {(pitch: number | null, chunk: number) => void} onPitch */
  newSession(onPitch) {
    /** @type {Session} */
    const session = new Session({
      onSending: () => this.running === session && this.show({ phase: "sending" }),
      onPitch: (pitch, chunk) => this.running === session && onPitch(pitch, chunk),
      onConnection: (connected) => this.running === session && this.messages[connected ? "hide" : "show"]("offline"),
      onFiltered: () => this.messages.show("processing"),
      onCountdown: (countdown) => this.running === session && this.countdown.show(countdown),
    });
    return session;
  }

  /**
   * Goes to the take's page, or says why there is none.
   * @param {Session} session
   * @param {FormData} wishes
   * @param {import("./session.js").Lead} lead
   */
  async record(session, wishes, lead) {
    try {
      const url = await session.run(this.form.action, wishes, lead);
      if (!url) return;
      this.running = undefined;
      location.assign(url);
    } catch (error) {
      this.fail(error);
    }
  }

  /** @param {unknown} error */
  fail(error) {
    this.reset();
    if (error instanceof Refusal) return this.messages.show("refusal", error.message);
    this.messages.show(error instanceof RecordingError ? error.message : "unsupported");
    if (!(error instanceof RecordingError)) throw error;
  }
}
