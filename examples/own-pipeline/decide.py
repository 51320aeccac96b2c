"""A pipeline of your own, for emghil to test: a band-pass, two features of each channel, and LDA."""

import csv
import json
import sys
from pathlib import Path

import numpy as np
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis


def features(window: np.ndarray) -> np.ndarray:
    """The logarithms of each channel's mean absolute value and waveform length."""
    sizes = [np.abs(window).mean(axis=0), np.abs(np.diff(window, axis=0)).mean(axis=0)]
    return np.log(np.concatenate(sizes) + 1e-6)


def filtered(samples: np.ndarray, band: np.ndarray) -> np.ndarray:
    """Taking off the first sample spares the filter the step of the electrodes' offset."""
    return signal.sosfilt(band, samples - samples[0], axis=0)


def train(manifest: Path, band: np.ndarray, length: int) -> LinearDiscriminantAnalysis:
    rows, labels = [], []
    for trial in csv.DictReader(manifest.read_text(encoding="utf-8").splitlines()):
        samples = np.loadtxt(manifest.parent / trial["file"], delimiter=",", skiprows=1)[:, 1:]
        for start in range(length, len(samples) - length, length // 4):
            rows.append(features(filtered(samples[start : start + length], band)))
            labels.append(trial["label"])
    print(f"trained on {len(rows)} windows", file=sys.stderr)
    return LinearDiscriminantAnalysis().fit(rows, labels)


def main() -> None:
    setup = json.loads(sys.stdin.readline())
    band = signal.butter(2, [20, min(450, 0.45 * setup["rate"])], "bandpass", fs=setup["rate"], output="sos")
    length = round(0.2 * setup["rate"])
    model = train(Path(setup["training"]), band, length)
    print("{}", flush=True)

    window: list[list[float]] = []
    expected = 0
    for line in sys.stdin:
        block = json.loads(line)
        # After a gap or a loose electrode, decide nothing until a whole window is good again.
        if block["first"] != expected or any(block["off"]):
            window = []
        if not any(block["off"]):
            window = (window + block["uV"])[-length:]
        expected = block["first"] + len(block["uV"])

        answer = {}
        if len(window) == length:
            answer["label"] = str(model.predict([features(filtered(np.array(window), band))])[0])
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
