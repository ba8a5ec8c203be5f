import { find } from "../dom.js";

/** Shows that the recorder is about to stop, in templates/takes/countdown.html. */
export class CountdownView {
  #root;
  #panel;
  #seconds;
  #spoken;
  /** @type {string | undefined} */
  #reason;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    this.#panel = find(".countdown", HTMLElement, root);
    this.#seconds = find("[data-seconds]", HTMLElement, root);
    this.#spoken = find("[role=status]", HTMLElement, root);
  }

  /**
   * A screen reader is told once, and not at every second, because the microphone would take its voice for singing.
   * @param {import("./ending.js").Countdown | null} countdown
   */
  show(countdown) {
    const seconds = String(countdown?.seconds ?? "");
    if (this.#seconds.textContent !== seconds) this.#seconds.textContent = seconds;
    if (this.#reason === countdown?.reason) return;
    this.#reason = countdown?.reason;
    this.#panel.hidden = !countdown;
    this.#spoken.textContent = "";
    for (const words of this.#root.querySelectorAll("[data-reason]")) {
      const isShown = words.getAttribute("data-reason") === this.#reason;
      words.toggleAttribute("hidden", !isShown);
      if (isShown && !countdown?.isEcho) this.#spoken.textContent = words.getAttribute("data-spoken");
    }
  }
}
