import { Choices } from "../choices.js";
import { find } from "../dom.js";
import { conduct } from "../recording/conductor.js";
import { Dock } from "../recording/dock.js";
import { Ending } from "../recording/ending.js";
import { useSoundFor } from "../recording/phone.js";
import { PitchTrace } from "../recording/pitch-trace.js";
import { Rehearsal } from "../recording/rehearsal.js";
import { playChords, when } from "../recording/tones.js";
import { ScoreView } from "../score/score-view.js";
import { recall, remember } from "../storage.js";

/**
 * As made by sightsing/takes/room.py.
 * @type {{
 *   openings: Record<string, number[][]>,
 *   first_note: Record<string, string>,
 *   live_names: Record<string, string[]>,
 *   rehearsal: import("../recording/rehearsal.js").Tune | null,
 * }}
 */
const music = JSON.parse(find("#music", HTMLScriptElement).text);
const choices = new Choices(find("#choices", HTMLFormElement));
const dock = new Dock(choices);
const { form, messages } = dock;
const tempo = form.querySelector("input[type=range]");
const score = new ScoreView(find("#score", HTMLElement), { syllables: choices.aids.syllables });
const trace = new PitchTrace(find("#trace", HTMLCanvasElement), find("#live-note", HTMLElement));

/** @type {AudioContext | undefined} */
let firstNote;

/** @param {import("../recording/conductor.js").Moment} moment */
function show(moment) {
  score.follow(moment.noteId);
  dock.show(moment);
}

/** @param {import("../choices.js").Aids} aids */
function showAids(aids) {
  score.showSyllables(aids.syllables);
  find("#score", HTMLElement).classList.toggle("no-cursor", !aids.cursor);
  form.classList.toggle("no-trace", !aids.trace);
  trace.names = music.live_names[aids.syllables];
  for (const name of document.querySelectorAll("[data-first-note]")) {
    name.textContent = music.first_note[aids.syllables] ?? "";
  }
}

/**
 * @param {import("../recording/dock.js").Run} run
 * @param {string} starterId
 */
function begin(run, starterId) {
  hushFirstNote();
  trace.clear();
  dock.begin(run, starterId);
  score.reveal();
}

async function sing() {
  const session = dock.newSession((pitch, chunk) => trace.add(pitch, chunk));
  const wishes = choices.asFormData();
  if (tempo instanceof HTMLInputElement) wishes.set("tempo", tempo.value);
  begin(session, "#start");
  await dock.record(session, wishes, (context, { aids, cues }) => {
    showAids(aids);
    const chords = music.openings[aids.opening] ?? [];
    const conductor = conduct(context, chords, cues, (moment) => dock.running === session && show(moment));
    const ending = new Ending(cues.notes);
    return { ...conductor, ending, isOverAfter: (samples) => ending.isOverAfter(samples, context.sampleRate) };
  });
}

/** @param {(rehearsal: Rehearsal) => Promise<void>} perform */
async function rehearse(perform) {
  if (dock.running || !music.rehearsal) return;
  const bpm = tempo instanceof HTMLInputElement ? tempo.valueAsNumber : music.rehearsal.tempo;
  /** @type {Rehearsal} */
  const rehearsal = new Rehearsal(
    music.rehearsal,
    { ...choices.aids, tempo: bpm },
    {
      onMoment: (moment) => dock.running === rehearsal && show(moment),
      onPitch: (pitch, chunk) => dock.running === rehearsal && trace.add(pitch, chunk),
      onUntraced: () => messages.show("untraced"),
      onCountdown: (countdown) => dock.running === rehearsal && dock.countdown.show(countdown),
    },
  );
  begin(rehearsal, "#practise");
  await perform(rehearsal);
  if (dock.running !== rehearsal) return;
  messages.clear();
  dock.reset();
  messages.show("practised");
}

function opening() {
  return music.openings[choices.aids.opening] ?? [];
}

function hushFirstNote() {
  firstNote?.close();
  firstNote = undefined;
}

/** @param {HTMLInputElement} slider */
function keepTempo(slider) {
  // Someone who slowed a tune down wants it that slow when they sing it again.
  const key = `tempo ${location.pathname}`;
  const showTempo = () => {
    const perMinute = String(Math.round(slider.valueAsNumber / Number(slider.dataset.beats)));
    find("#tempo-mark", HTMLElement).textContent = `${slider.dataset.sign} = ${perMinute}`;
    slider.setAttribute("aria-valuetext", perMinute);
  };
  slider.value = recall("sessionStorage", key) ?? slider.value;
  slider.addEventListener("input", () => {
    showTempo();
    remember("sessionStorage", key, slider.value);
  });
  showTempo();
}

dock.addEventListener("reset", () => score.follow(undefined));
form.querySelector("#practise")?.addEventListener("click", () => rehearse((rehearsal) => rehearsal.run(opening())));
form.querySelector("#hear-tune")?.addEventListener("click", () => rehearse((rehearsal) => rehearsal.play()));
find("#first-note", HTMLButtonElement).addEventListener("click", async () => {
  hushFirstNote();
  useSoundFor("playback");
  const context = new AudioContext();
  firstNote = context;
  await when(context, playChords(context, opening(), 0.1) + 0.5);
  if (firstNote === context) hushFirstNote();
});
// Not every browser unfolds what a link points into.
find("#to-choices", HTMLElement).addEventListener("click", () => find("#help", HTMLElement).setAttribute("open", ""));
choices.addEventListener("change", () => showAids(choices.aids));

showAids(choices.aids);
if (tempo instanceof HTMLInputElement) keepTempo(tempo);
dock.onStart(sing);
