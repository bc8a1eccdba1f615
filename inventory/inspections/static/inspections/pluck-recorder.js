// An audio worklet that hands each block of microphone samples to the page.

registerProcessor(
  "pluck-recorder",
  class extends AudioWorkletProcessor {
    process([[samples]]) {
      if (samples) this.port.postMessage(samples);
      return true;
    }
  },
);
