"""How often the pluck estimator is right, silent or wrong on synthetic sounds: python -m benchmarks.pluck"""

import shutil
from base64 import b64encode
from collections import Counter
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from tests.inspections.sounds import pcm, pluck, room

RATE = 8000
TRIALS = 200
ESTIMATOR = Path(__file__).parent.parent / "inventory/inspections/static/inspections/tone.js"
ESTIMATE = """([encoded, rate]) => {
    const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
    return tone.estimateFrequency(new Int16Array(bytes.buffer), rate);
}"""
# The loudest harmonic starts at 0.2. Each case gives the harmonics' shares, the noise and the hum.
CASES = {
    "Harmonics in noise": ((1, 0.5, 0.25), 0.02, 0.0),
    "Second harmonic twice the fundamental": ((0.5, 1, 0.4), 0.02, 0.0),
    "The same with mains hum": ((0.5, 1, 0.4), 0.02, 0.1),
    "The same with four times the noise": ((0.5, 1, 0.4), 0.08, 0.1),
    "A knock, noise and hum, but no tone": ((), 0.02, 0.1),
}


def main() -> None:
    rng = np.random.default_rng(7)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        source = "data:text/javascript;base64," + b64encode(ESTIMATOR.read_bytes()).decode()
        page.evaluate("async (source) => { window.tone = await import(source); }", source)
        for name, (harmonics, noise, hum) in CASES.items():
            tally: Counter[str] = Counter()
            for _ in range(TRIALS):
                hertz = 20 * 20 ** rng.uniform()
                sound = room(RATE, rng, noise, rng.choice([50, 60]), hum)
                sound += pluck(RATE, rng, hertz, harmonics, rng.uniform(0.2, 1), rng.uniform(1.2, 2.8))
                heard = page.evaluate(ESTIMATE, [b64encode(pcm(sound)).decode(), RATE])
                is_right = heard and harmonics and abs(heard / hertz - 1) <= 0.02
                tally["within 2%" if is_right else "wrong" if heard else "no clear tone"] += 1
            print(f"{name}: {dict(tally)}")


if __name__ == "__main__":
    main()
