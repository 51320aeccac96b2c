"""What `emghil evaluate MANIFEST` does with TFAD and LDA, as a script: prints the mean accuracy with whole trials held out."""

import csv
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy import signal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.preprocessing import MinMaxScaler

import features
from features import Array

RATE = 1000.0
WINDOW = 250
STEP = 50


def accuracy(recordings: list[tuple[Array, str, str]]) -> float:
    lengths = [len(rows) for rows, _, _ in recordings]
    x = np.concatenate([rows for rows, _, _ in recordings])
    labels = np.repeat(np.unique([label for _, label, _ in recordings], return_inverse=True)[1], lengths)
    trials = np.repeat([trial for _, _, trial in recordings], lengths)
    scores = []
    for trial in np.unique(trials):
        held = trials == trial
        scaler = MinMaxScaler().fit(x[~held])
        # The default SVD solver is slower, and does not always converge on TFAD's singular covariance.
        model = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=1e-8).fit(scaler.transform(x[~held]), labels[~held])
        scores.append(model.score(scaler.transform(x[held]), labels[held]))
    return float(np.mean(scores))


def main(manifest: Path) -> None:
    sections, tfad = signal.butter(4, [20, 450], "band", fs=RATE, output="sos"), features.Tfad(WINDOW, RATE)
    subjects: dict[str, list[tuple[Array, str, str]]] = defaultdict(list)
    with manifest.open(newline="") as lines:
        for entry in csv.DictReader(lines):
            samples = np.loadtxt(manifest.parent / entry["file"], delimiter=",", skiprows=1)[:, 1:]
            rows = features.in_batch(tfad, signal.sosfilt(sections, samples.T), WINDOW, STEP)
            subjects[entry["subject"]].append((rows, entry["label"], entry["trial"]))
    print(np.mean([accuracy(recordings) for recordings in subjects.values()]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
