// Listening to a plucked belt. The sound never leaves the phone.

import { estimateFrequency, ROOM_SECONDS } from "./tone.js";

const SECONDS = 4.5;
// A phone's speech filters would take a low steady note for noise.
const UNFILTERED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const FAILURES = {
  NotAllowedError: "The microphone is not allowed. Allow it for this site in the browser's settings.",
  NotFoundError: "This device has no microphone.",
};

async function record(onReady) {
  const context = new AudioContext();
  let stream;
  try {
    stream = await navigator.mediaDevices.getUserMedia({ audio: UNFILTERED });
    await context.audioWorklet.addModule(new URL("pluck-recorder.js", import.meta.url));
    const recorder = new AudioWorkletNode(context, "pluck-recorder");
    context.createMediaStreamSource(stream).connect(recorder).connect(context.destination);
    const rate = context.sampleRate;
    const samples = new Float32Array(Math.round(SECONDS * rate));
    await new Promise((resolve, reject) => {
      let filled = 0;
      setTimeout(reject, 3 * SECONDS * 1000, new Error("no sound arrived"));
      recorder.port.onmessage = ({ data }) => {
        if (filled === samples.length || (!filled && !data.some(Boolean))) return; // it starts up in dead silence
        const block = data.subarray(0, samples.length - filled);
        samples.set(block, filled);
        if (filled < ROOM_SECONDS * rate && filled + block.length >= ROOM_SECONDS * rate) onReady();
        filled += block.length;
        if (filled === samples.length) resolve();
      };
    });
    return [samples, rate];
  } finally {
    stream?.getTracks().forEach((track) => track.stop());
    context.close();
  }
}

async function listen(field, say) {
  say("Keep quiet, with the phone close to the middle of the span…");
  let hertz;
  try {
    hertz = estimateFrequency(...(await record(() => say("Pluck it now, once."))));
  } catch (error) {
    return say(FAILURES[error.name] ?? `The microphone could not be used: ${error.message}.`);
  }
  if (hertz === null) return say("No clear tone. Hold the phone closer and pluck harder, or measure it another way.");
  field.value = hertz.toFixed(1);
  field.dispatchEvent(new Event("input", { bubbles: true }));
  say(`Heard ${field.value} Hz. Pluck again to confirm it.`);
}

export function offerPlucking(form) {
  const canListen = Boolean(navigator.mediaDevices?.getUserMedia && window.AudioWorkletNode);
  form.querySelectorAll("[data-pluck], [data-with-pluck]").forEach((part) => (part.hidden = !canListen));
  for (const button of form.querySelectorAll("[data-pluck]")) {
    const say = (text) => (document.getElementById(`pluck-${button.dataset.pluck}`).textContent = text);
    if (!canListen) {
      say(isSecureContext ? "This browser cannot listen to the belt." : "Listening to the belt needs HTTPS. Type a meter's reading.");
    }
    button.addEventListener("click", async () => {
      button.disabled = true;
      await listen(form.elements[button.dataset.pluck], say);
      button.disabled = false;
    });
  }
}
