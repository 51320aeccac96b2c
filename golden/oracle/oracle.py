"""The definitions in docs/pipeline.md, written plainly in NumPy: an oracle independent of the product."""
import numpy as np
from scipy import linalg, signal


def ratio(a, b):
    return a / b if b else 0.0


def middle(n):
    i = np.arange(1, n + 1)
    return i, (i >= 0.25 * n) & (i <= 0.75 * n)


def roots(x):
    n, z = len(x), x.astype(complex)
    ass = abs(np.sqrt(z).sum())
    asm = abs((z ** np.where(middle(n)[1], 0.5, 0.75)).mean())
    return dict(ASS=ass, MSR=ass / n, ASM=asm, MVO=(abs(x) ** 5).sum() ** 0.2 / n)


def time_domain(x, t):
    n, a, d = len(x), abs(x), np.diff(x)
    i, mid = middle(n)
    p = -d[:-1] * d[1:]
    f = dict(
        IEMG=a.sum(), MAV=a.mean(), MAV1=(np.where(mid, 1, 0.5) * a).mean(),
        MAV2=(np.where(mid, 1, np.where(i < 0.25 * n, 4 * i / n, 4 * (n - i) / n)) * a).mean(),
        MAVS=a[n // 2:].mean() - a[:n // 2].mean(),
        SSI=x @ x, VAR=x @ x / (n - 1), RMS=np.sqrt(x @ x / n), VARC=x.var(ddof=1), SD=x.std(ddof=1),
        TM3=abs((x ** 3).mean()), TM4=(x ** 4).mean(), TM5=abs((x ** 5).mean()),
        LOG=np.exp(np.log(a).mean()) if a.all() else 0.0,
        WL=abs(d).sum(), AAC=abs(d).sum() / n, DAMV=abs(d).mean(),
        M2=d @ d, DASDV=np.sqrt(d @ d / (n - 1)), DVARV=d @ d / (n - 2),
        ZC=((x[:-1] * x[1:] < 0) & (abs(d) >= t)).sum(), MYOP=(a >= t).mean(),
        WAMP=(abs(d) >= t).sum(), SSC=((p > 0) & (p >= t * t)).sum())
    counts = np.histogram(x, 5)[0] if np.ptp(x) else [0] * 5
    f |= {f"H{k + 1}": c for k, c in enumerate(counts)}
    f |= roots(x) | {"D" + k: v for k, v in roots(d).items()}
    f |= {"LOG" + k: np.log(max(f[k], 1e-12)) for k in ("MAV", "RMS", "WL", "SD")}
    r = np.array([x[:n - k] @ x[k:] for k in range(5)])
    ar = linalg.solve_toeplitz(r[:4], r[1:]) if r[0] else [0.0] * 4
    return f | {f"AR{k + 1}": v for k, v in enumerate(ar)}


def frequency_domain(x, rate):
    size = 1 << (len(x) - 1).bit_length()
    f, p = signal.periodogram(x, rate, nfft=size, detrend=False)
    p = p * rate / size
    total, peak, amplitude = p.sum(), p.argmax(), np.sqrt(p)

    def median(w):
        return f[np.searchsorted(w.cumsum(), w.sum() / 2)]

    mnf = ratio(p @ f, total)
    return dict(
        TTP=total, MNP=p.mean(), SM1=p @ f, SM2=p @ f ** 2, SM3=p @ f ** 3, MNF=mnf,
        VCF=ratio(p @ f ** 2, total) - mnf ** 2, MDF=median(p), PKF=f[peak], PKP=p[peak],
        FR=ratio(p[(f >= 30) & (f < 250)].sum(), p[(f >= 250) & (f <= 500)].sum()),
        PSR=ratio(p[abs(f - f[peak]) <= 20].sum(), total),
        MFMN=ratio(amplitude @ f, amplitude.sum()), MFMD=median(amplitude))


def distances(z, m, count, centred=False):
    t = np.lib.stride_tricks.sliding_window_view(z, m)[:count]
    t = t - t.mean(1, keepdims=True) if centred else t
    return abs(t[:, None] - t[None]).max(2)


def phrases(bits):
    start = count = 0
    while start < len(bits):
        end = start + 1
        while end <= len(bits) and bits[start:end] in bits[:end - 1]:
            end += 1
        start, count = end, count + 1
    return count


def nonlinear(x, m=2, r=0.2):
    n = len(x)
    lzc = phrases(bytes(x > np.median(x))) / (n / np.log2(n))
    if not np.ptp(x):
        return dict(APEN=0.0, SAMPEN=0.0, FUZZYEN=0.0, LZC=lzc)
    z, k = (x - x.mean()) / x.std(ddof=1), n - m
    apen = [np.log((distances(z, w, n - w + 1) <= r).mean(1)).mean() for w in (m, m + 1)]
    pairs = [(distances(z, w, k) <= r).sum() - k for w in (m, m + 1)]
    fuzzy = [np.exp(-distances(z, w, k, True) ** 2 / r).sum() - k for w in (m, m + 1)]
    return dict(APEN=apen[0] - apen[1], SAMPEN=-np.log(pairs[1] / pairs[0]) if all(pairs) else 0.0,
                FUZZYEN=np.log(fuzzy[0] / fuzzy[1]), LZC=lzc)


def features(x, rate, threshold):
    x = np.asarray(x, float)
    return time_domain(x, threshold) | frequency_domain(x, rate) | nonlinear(x)


def band_pass(x, rate, order, low, high):
    edges, kind = ([low, high], "bandpass") if high < rate / 2 else (low, "highpass")
    return signal.sosfilt(signal.butter(order, edges, kind, fs=rate, output="sos"), x, axis=0)
