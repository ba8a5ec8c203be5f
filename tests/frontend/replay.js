// Plays recordings to the page's own Ending. Each line in is {notes, rate, pcm}, and each line out says what it did.

import { createHash } from "node:crypto";
import { createInterface } from "node:readline";
import { Ending } from "../../frontend/static/js/recording/ending.js";
import { soundsOf } from "../../frontend/static/js/recording/voice.js";

const CHUNK_S = 0.1;
// Recordings spliced from one take share most of their chunks, and finding the pitch is the slow part.
const measured = new Map();

function measure(bytes, rate) {
  const key = createHash("md5").update(bytes).digest("base64");
  if (!measured.has(key)) measured.set(key, soundsOf(new Int16Array(Uint8Array.from(bytes).buffer), rate));
  return measured.get(key);
}

function replay({ notes, rate, pcm }) {
  const [ending, bytes, size] = [new Ending(notes), Buffer.from(pcm, "base64"), 2 * Math.round(CHUNK_S * rate)];
  const countdowns = [];
  for (let at = size; at <= bytes.length; at += size) {
    const [before, now_s] = [ending.countdown, at / 2 / rate];
    if (ending.isOverAfterSounds(measure(bytes.subarray(at - size, at), rate))) return { stop_s: now_s, countdowns };
    const { reason, isEcho } = ending.countdown ?? {};
    if (reason && !before) countdowns.push({ start_s: now_s, reason, is_echo: isEcho });
  }
  return { stop_s: null, countdowns };
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(replay(JSON.parse(line))));
}
