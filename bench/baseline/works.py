"""The baseline's side of each row in Work.cs. A function does what is not timed, and returns what is."""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import sklearn
from numpy.typing import ArrayLike
from scipy import signal
from sklearn.base import ClassifierMixin
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import SVC

import features
from features import Array

Timed = Callable[[], ArrayLike]

CHANNELS = 8
RATE = 1000.0
CHIP_RATE = 2000.0
WINDOW = 512
BATCH_STEP = 64


@dataclass(frozen=True)
class Workspace:
    folder: Path
    data: Path

    def read(self, name: str) -> Array:
        return np.fromfile(self.folder / f"{name}.f64")

    def signal(self) -> Array:
        """Channels x samples, the layout that suits NumPy."""
        return np.ascontiguousarray(self.read("frames").reshape(-1, CHANNELS).T)

    def windows(self) -> Array:
        return np.ascontiguousarray(self.signal().reshape(CHANNELS, -1, WINDOW).swapaxes(0, 1))


def tfad_batch(space: Workspace) -> Timed:
    x, tfad = space.signal(), features.Tfad(WINDOW, RATE)
    return lambda: features.in_batch(tfad, x, WINDOW, BATCH_STEP)


def tfad_window(space: Workspace) -> Timed:
    windows, tfad = space.windows(), features.Tfad(WINDOW, RATE)
    return lambda: [tfad(window) for window in windows]


def hudgins_batch(space: Workspace) -> Timed:
    x = space.signal()
    return lambda: features.in_batch(features.hudgins, x, WINDOW, BATCH_STEP)


def sampen_apen(space: Workspace) -> Timed:
    windows = space.windows().reshape(-1, WINDOW)
    return lambda: [features.sampen_apen(window) for window in windows]


def fuzzyen(space: Workspace) -> Timed:
    windows = space.windows().reshape(-1, WINDOW)
    return lambda: [features.fuzzyen(window) for window in windows]


def band_pass(space: Workspace) -> Timed:
    x, sections = space.signal(), signal.butter(4, [20, 450], "band", fs=RATE, output="sos")
    return lambda: signal.sosfilt(sections, x).T


def decide(space: Workspace, classifier: ClassifierMixin) -> Timed:
    labels = space.read("labels")
    train = space.read("train").reshape(len(labels), -1)
    test = space.read("test").reshape(-1, 1, train.shape[1])
    scaler = MinMaxScaler().fit(train)
    classifier.fit(scaler.transform(train), labels)
    # Spares each decision a check for NaN, and the scaler's own checks.
    sklearn.set_config(assume_finite=True)
    return lambda: [classifier.predict(row * scaler.scale_ + scaler.min_) for row in test]


def decide_lda(space: Workspace) -> Timed:
    return decide(space, LinearDiscriminantAnalysis())


def decide_svm(space: Workspace) -> Timed:
    return decide(space, SVC())


def decide_forest(space: Workspace) -> Timed:
    return decide(space, RandomForestClassifier(random_state=0))


def simulation(space: Workspace) -> Timed:
    """Only the filter and the features, of the samples that the simulated host received."""
    x, tfad = space.signal(), features.Tfad(WINDOW, CHIP_RATE)
    sections = signal.butter(4, [20, 450], "band", fs=CHIP_RATE, output="sos")
    return lambda: features.in_batch(tfad, signal.sosfilt(sections, x), WINDOW, BATCH_STEP)


def evaluate(space: Workspace) -> Timed:
    command = [sys.executable, str(Path(__file__).with_name("evaluate.py")), str(space.data / "gestures" / "manifest.csv")]
    return lambda: float(subprocess.check_output(command))
