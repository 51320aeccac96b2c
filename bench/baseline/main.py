"""Run by the benchmarks: `describe`, or `time WORK FOLDER DATA ITERATIONS SECONDS`, which prints the fastest time and leaves the values in FOLDER."""

import math
import sys
import time
import timeit
from pathlib import Path

try:
    import numpy as np
    import scipy
    import sklearn
    from threadpoolctl import threadpool_info
except ImportError as missing:
    sys.exit(f"{missing}. On Debian: apt install python3-sklearn libopenblas0")

import works


def describe() -> str:
    blas = [f"{pool['internal_api']} {pool['version']}" for pool in threadpool_info() if pool["user_api"] == "blas"]
    if not blas:
        print("warning: NumPy has no optimised BLAS, which slows the baseline. On Debian: apt install libopenblas0", file=sys.stderr)
    return f"NumPy {np.__version__}, SciPy {scipy.__version__}, scikit-learn {sklearn.__version__}, {blas[0] if blas else 'no optimised BLAS'}"


def measure(name: str, space: works.Workspace, iterations: int, iteration_seconds: float) -> float:
    # Freeing one large block makes glibc keep the smaller ones, so that temporaries are not mapped afresh each time.
    np.empty(30 << 20, np.uint8)
    run: works.Timed = getattr(works, name)(space)
    start = time.perf_counter()
    values = run()
    first = time.perf_counter() - start
    np.asarray(values, dtype=np.float64).tofile(space.folder / "values.f64")
    number = max(1, math.ceil(iteration_seconds / first))
    return min([first, *(seconds / number for seconds in timeit.repeat(run, repeat=iterations - 1, number=number))])


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["describe"]:
            print(describe())
        case ["time", work, folder, data, repeats, seconds]:
            print(measure(work, works.Workspace(Path(folder), Path(data)), int(repeats), float(seconds)))
        case _:
            sys.exit(__doc__)
