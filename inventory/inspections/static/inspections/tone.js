// The frequency of a plucked span, from a few seconds of sound. Pure: it needs nothing of the browser.
//
// Steady tones in the room, such as mains hum, are fitted where it is quiet and subtracted throughout. The answer
// is the lowest peak of what rings after the pluck. In any doubt there is none, since an overtone taken for the
// fundamental would give four times the tension.

export const ROOM_SECONDS = 1;
const RING_SECONDS = 0.8;
const WORKING_RATE = 4000;
const FFT_SIZE = 16384; // padded, for bins of a quarter of a hertz
const [LOWEST, HIGHEST, TOP] = [10, 500, 1300]; // Hz: of the fundamental, and of the overtones looked at
const CLEAR = 25; // a peak's power over the median around it
const FAINT = 12;

const energy = (samples) => samples.reduce((sum, value) => sum + value * value, 0);
const hann = (along) => Math.sin(Math.PI * along) ** 2;
// A pluck is loudest at its start, so this window opens fast and closes slowly.
const ringing = (along) => (along < 0.06 ? hann(along / 0.12) : hann(0.5 + (along - 0.06) / 1.88));

/** One sample in `step`, after a windowed-sinc low pass, and without the mean. */
function decimate(samples, step) {
  const reach = 8 * step;
  const taps = Float64Array.from({ length: 2 * reach + 1 }, (_, index) => {
    const x = (0.8 * Math.PI * (index - reach)) / step;
    return (x ? Math.sin(x) / x : 1) * hann(index / (2 * reach));
  });
  const kept = new Float64Array(Math.max(0, Math.floor((samples.length - taps.length) / step)));
  for (let index = 0; index < kept.length; index++) {
    for (let tap = 0; tap < taps.length; tap++) kept[index] += taps[tap] * samples[index * step + tap];
  }
  const mean = kept.reduce((sum, value) => sum + value, 0) / kept.length;
  return kept.map((value) => value - mean);
}

/** In place, radix 2, decimation in frequency: the result is in bit-reversed order. */
function fft(real, imaginary) {
  for (let half = FFT_SIZE / 2; half >= 1; half /= 2) {
    for (let offset = 0; offset < half; offset++) {
      const [cos, sin] = [Math.cos((Math.PI * offset) / half), -Math.sin((Math.PI * offset) / half)];
      for (let a = offset, b = offset + half; a < FFT_SIZE; a += 2 * half, b += 2 * half) {
        const x = real[a] - real[b];
        const y = imaginary[a] - imaginary[b];
        real[a] += real[b];
        imaginary[a] += imaginary[b];
        real[b] = x * cos - y * sin;
        imaginary[b] = x * sin + y * cos;
      }
    }
  }
}

class Spectrum {
  constructor(samples, rate, window) {
    const [real, imaginary] = [new Float64Array(FFT_SIZE), new Float64Array(FFT_SIZE)];
    samples.forEach((value, index) => (real[index] = value * window(index / samples.length)));
    fft(real, imaginary);
    this.binWidth = rate / FFT_SIZE;
    this.power = Float64Array.from({ length: Math.ceil(TOP / this.binWidth) }, (_, bin) => {
      let place = 0;
      for (let bit = 1; bit < FFT_SIZE; bit *= 2) place = 2 * place + (bin & bit ? 1 : 0);
      return real[place] ** 2 + imaginary[place] ** 2;
    });
  }

  around(hertz, reach) {
    return this.power.subarray(Math.max(0, Math.round((hertz - reach) / this.binWidth)), Math.round((hertz + reach) / this.binWidth) + 1);
  }

  highest(hertz, reach) {
    return Math.max(...this.around(hertz, reach));
  }

  /** Those that stand `height` times above the median around them, lowest first. */
  peaks(height) {
    const found = [];
    for (let bin = Math.ceil(LOWEST / this.binWidth); bin < this.power.length - 1; bin++) {
      const [before, power, after] = [this.power[bin - 1], this.power[bin], this.power[bin + 1]];
      const hertz = bin * this.binWidth;
      if (power <= before || power <= after || power < this.highest(hertz, 4)) continue;
      const nearby = this.around(hertz, Math.max(24, hertz / 5)).slice().sort();
      const clarity = power / nearby[nearby.length >> 1];
      const between = (before - after) / (2 * (before - 2 * power + after));
      if (clarity >= height) found.push({ hertz: hertz + between * this.binWidth, power, clarity });
    }
    return found;
  }
}

/** Where the quietest stretch starts. The first is preferred, being nearest to the pluck. */
function quietStart(sound, length) {
  let [best, least] = [0, 0.8 * energy(sound.subarray(0, length))];
  for (let start = 0; start + length <= sound.length; start += length >> 2) {
    const loudness = energy(sound.subarray(start, start + length));
    if (loudness < least) [best, least] = [start, loudness];
  }
  return best;
}

function withoutSteadyTones(heard, rate, start, length) {
  const sound = heard.slice();
  const room = sound.slice(start, start + length);
  const tones = new Spectrum(room, rate, hann).peaks(CLEAR).sort((a, b) => b.power - a.power);
  for (const { hertz } of tones.slice(0, 20)) {
    const turn = (2 * Math.PI * hertz) / rate;
    let [cos, sin] = [0, 0];
    room.forEach((value, index) => {
      const weighted = (4 * value * hann(index / length)) / length;
      cos += weighted * Math.cos(turn * index);
      sin += weighted * Math.sin(turn * index);
    });
    sound.forEach((_, index) => (sound[index] -= cos * Math.cos(turn * (index - start)) + sin * Math.sin(turn * (index - start))));
  }
  return sound;
}

/** Where the loudness rises most. */
function onset(sound, rate) {
  const span = Math.round(0.2 * rate);
  let [best, greatest] = [0, energy(sound.subarray(0, span)) - energy(sound.subarray(-span))];
  for (let at = span; at + span <= sound.length; at += Math.round(0.01 * rate)) {
    const rise = energy(sound.subarray(at, at + span)) - energy(sound.subarray(at - span, at));
    if (rise > greatest) [best, greatest] = [at, rise];
  }
  return best;
}

function fundamental(peaks) {
  const strongest = Math.max(0, ...peaks.map((peak) => peak.power));
  const audible = peaks.filter((peak) => peak.power > strongest / 1000);
  const clear = audible.filter((peak) => peak.clarity >= CLEAR);
  if (!clear.length || clear[0].hertz > HIGHEST) return null;
  const { hertz } = clear[0];
  const isNear = (peak, expected) => Math.abs(peak.hertz / expected - 1) < 0.04; // a stiff belt's overtones are sharp
  const isStray = (peak) => peak.power > strongest / 100 && !isNear(peak, Math.round(peak.hertz / hertz) * hertz);
  const hintsLower = (peak) => [1 / 3, 1 / 2, 3 / 2].some((share) => isNear(peak, share * hertz));
  const loudest = clear.find((peak) => peak.power === strongest);
  return !loudest || loudest.hertz > 4.2 * hertz || clear.some(isStray) || audible.some(hintsLower) ? null : hertz;
}

/** Hertz, or null for no clear tone. The sound should hold one pluck, and a second or more without it. */
export function estimateFrequency(samples, sampleRate) {
  const step = Math.max(1, Math.floor(sampleRate / WORKING_RATE));
  const [heard, rate] = [decimate(samples, step), sampleRate / step];
  const [roomLength, ringLength] = [Math.round(ROOM_SECONDS * rate), Math.round(RING_SECONDS * rate)];
  if (heard.length < roomLength + ringLength) return null;
  const quietest = quietStart(heard, roomLength);
  const start = onset(withoutSteadyTones(heard, rate, quietest, roomLength), rate);
  if (start + 1.5 * ringLength > heard.length) return null; // plucked too late to hear it fade
  // Fitted just before the pluck, what is left of a hum can only grow, and so is not taken for a fading tone.
  const justBefore = start - Math.round(1.05 * roomLength);
  const room = justBefore >= 0 ? justBefore : quietest;
  const sound = withoutSteadyTones(heard, rate, room, roomLength);

  const spectrumFrom = (from) => new Spectrum(sound.subarray(from, from + ringLength), rate, ringing);
  const [ring, later, quiet] = [start, start + (ringLength >> 1), room].map(spectrumFrom);
  const wasPlucked = ({ hertz, power }) => power > 6 * quiet.highest(hertz, 1) && power > 1.2 * later.highest(hertz, 1);
  // A peak far weaker than the hum that was there may be only what the subtraction left.
  const hum = new Spectrum(heard.subarray(room, room + ringLength), rate, ringing);
  const doubted = (peak) => (peak.power < hum.highest(peak.hertz, 1) / 25 ? { ...peak, clarity: FAINT } : peak);
  return fundamental(ring.peaks(FAINT).filter(wasPlucked).map(doubted));
}
