/**
 * The pitch of a chunk, found on the device: for the set-up, for practice that is not recorded, and for knowing when
 * the singer has finished. No mark uses it.
 * It is the normalised square difference of McLeod and Wyvill, which hears a period even with no fundamental.
 */

const WORKING_HZ = 16_000;
const [LOWEST_HZ, HIGHEST_HZ] = [63, 1400];
const FAINTEST_LEVEL = 0.002;
const LEAST_CLARITY = 0.8;
const NEARLY_THE_BEST = 0.93;

/**
 * The root mean square, where full scale is 1.
 * @param {Int16Array} samples
 */
export function levelOf(samples) {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length) / 32768;
}

/**
 * @param {Int16Array} samples About 0.1 s.
 * @param {number} rate
 * @param {number} [faintest] The level below which nothing counts as sung.
 * @returns {number | null} A MIDI number, or null where nothing is sung.
 */
export function findPitch(samples, rate, faintest = FAINTEST_LEVEL) {
  if (levelOf(samples) < faintest) return null;
  const step = Math.max(Math.floor(rate / WORKING_HZ), 1);
  const peaks = peaksOf(likeness(thinned(samples, step), Math.ceil(rate / step / LOWEST_HZ)));
  const best = Math.max(...peaks.map(({ height }) => height));
  // Every multiple of the period is a peak too, so the first good one is the note.
  const period = peaks.find(({ height }) => height >= NEARLY_THE_BEST * best);
  if (!period || best < LEAST_CLARITY) return null;
  const hertz = rate / step / period.lag;
  return hertz > HIGHEST_HZ ? null : 69 + 12 * Math.log2(hertz / 440);
}

/**
 * Each `step` samples summed into one, less their mean.
 * @param {Int16Array} samples
 * @param {number} step
 */
function thinned(samples, step) {
  const sums = new Float32Array(Math.floor(samples.length / step));
  for (let at = 0; at < sums.length; at++) {
    let sum = 0;
    for (let each = at * step; each < (at + 1) * step; each++) sum += samples[each] ?? 0;
    sums[at] = sum;
  }
  const mean = sums.reduce((sum, value) => sum + value, 0) / sums.length;
  return sums.map((value) => value - mean);
}

/**
 * For each lag, from -1 to 1, how alike the wave is to itself that much later.
 * @param {Float32Array} wave
 * @param {number} longestLag
 */
function likeness(wave, longestLag) {
  const curve = [];
  let power = 2 * productAt(wave, 0);
  for (let lag = 0; lag < Math.min(longestLag + 2, wave.length >> 1); lag++) {
    curve.push((2 * productAt(wave, lag)) / (power || 1));
    power -= (wave[lag] ?? 0) ** 2 + (wave[wave.length - 1 - lag] ?? 0) ** 2;
  }
  return curve;
}

/**
 * The sum of each sample times the one `lag` before it.
 * @param {Float32Array} wave
 * @param {number} lag
 */
function productAt(wave, lag) {
  let sum = 0;
  for (let at = lag; at < wave.length; at++) sum += (wave[at] ?? 0) * (wave[at - lag] ?? 0);
  return sum;
}

/**
 * The peaks beyond the first fall through zero, each placed between lags by a parabola.
 * @param {number[]} curve
 */
function peaksOf(curve) {
  const firstFall = curve.findIndex((value) => value < 0);
  return curve.flatMap((here, lag) => {
    const [before = 1, after = 1] = [curve[lag - 1], curve[lag + 1]];
    if (firstFall < 0 || lag < firstFall || here <= before || here < after) return [];
    const shift = (after - before) / (2 * (2 * here - before - after));
    return [{ lag: lag + shift, height: here + ((after - before) * shift) / 4 }];
  });
}
