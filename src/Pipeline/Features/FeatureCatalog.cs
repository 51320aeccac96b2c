using System.Numerics;
using static EmgHil.Pipeline.Features.Arithmetic;

namespace EmgHil.Pipeline.Features;

/// <summary>The value of a feature for each channel of a group.</summary>
internal delegate Vector<double> Formula(Window window);

/// <summary>A feature of one channel.</summary>
internal sealed record Feature(
    string Name,
    Formula Formula,
    bool UsesThreshold = false,
    int MostSamples = int.MaxValue
);

/// <summary>
/// Every feature of one channel. To add one, add a line here, and its definition to docs/pipeline.md. A formula takes what it needs from
/// <see cref="Window"/>, which makes each pass over the samples at most once however many features use it.
/// </summary>
internal static class FeatureCatalog
{
    public const int DefaultArOrder = 4;

    // These compare every sample with every other.
    private const int MostEntropySamples = 16384;

    public static readonly Feature[] All =
    [
        new("IEMG", w => w.Shape.AbsoluteSum),
        new("MAV", w => w.Shape.AbsoluteSum / w.N),
        new("MAV1", w => w.Weighted.SteppedSum / w.N),
        new("MAV2", w => w.Weighted.RampedSum / w.N),
        new("MAVS", w => w.Weighted.SecondHalfMean - w.Weighted.FirstHalfMean),
        new("SSI", w => w.Powers.Sum2),
        new("VAR", w => w.Powers.Sum2 / (w.N - 1)),
        new("RMS", w => Root(w.Powers.Sum2 / w.N)),
        new("VARC", w => w.Spread.Variance),
        new("SD", w => Root(w.Spread.Variance)),
        new("TM3", w => Vector.Abs(w.Powers.Sum3) / w.N),
        new("TM4", w => w.Powers.Sum4 / w.N),
        new("TM5", w => Vector.Abs(w.Powers.Sum5) / w.N),
        new("LOG", w => Passes.Amplitude.GeometricMean(w.Samples)),
        new("WL", w => w.Shape.Length),
        new("AAC", w => w.Shape.Length / w.N),
        new("DAMV", w => w.Shape.Length / (w.N - 1)),
        new("M2", w => w.Changes.SquareSum),
        new("DASDV", w => Root(w.Changes.SquareSum / (w.N - 1))),
        new("DVARV", w => w.Changes.SquareSum / (w.N - 2)),
        new("ZC", w => w.Shape.ZeroCrossings, UsesThreshold: true),
        new("MYOP", w => w.Changes.LargeSamples / w.N, UsesThreshold: true),
        new("WAMP", w => w.Changes.LargeChanges, UsesThreshold: true),
        new("SSC", w => w.Shape.SlopeChanges, UsesThreshold: true),
        new("H1", w => w.Histogram[0]),
        new("H2", w => w.Histogram[1]),
        new("H3", w => w.Histogram[2]),
        new("H4", w => w.Histogram[3]),
        new("H5", w => w.Histogram[4]),
        new("ASS", w => w.Roots.RootSum),
        new("MSR", w => w.Roots.RootSum / w.N),
        new("ASM", w => w.Roots.MixedRootSum / w.N),
        new("MVO", w => w.Roots.FifthNorm / w.N),
        new("DASS", w => w.RootsOfChanges.RootSum),
        new("DMSR", w => w.RootsOfChanges.RootSum / (w.N - 1)),
        new("DASM", w => w.RootsOfChanges.MixedRootSum / (w.N - 1)),
        new("DMVO", w => w.RootsOfChanges.FifthNorm / (w.N - 1)),
        new("LOGMAV", w => FlooredLog(w.Shape.AbsoluteSum / w.N)),
        new("LOGRMS", w => FlooredLog(Root(w.Powers.Sum2 / w.N))),
        new("LOGWL", w => FlooredLog(w.Shape.Length)),
        new("LOGSD", w => FlooredLog(Root(w.Spread.Variance))),
        new("AR1", w => w.Autoregression[0]),
        new("AR2", w => w.Autoregression[1]),
        new("AR3", w => w.Autoregression[2]),
        new("AR4", w => w.Autoregression[3]),
        new("TTP", w => w.Moments.Total),
        new("MNP", w => w.Moments.Total / w.Spectrum.Power.Length),
        new("SM1", w => w.Moments.First),
        new("SM2", w => w.Moments.Second),
        new("SM3", w => w.Moments.Third),
        new("MNF", w => w.Moments.MeanHz),
        new("VCF", w => Ratio(w.Moments.Second, w.Moments.Total) - w.Moments.MeanHz * w.Moments.MeanHz),
        new("MDF", w => w.Spectrum.MedianHz(w.Spectrum.Power, w.Moments.Total)),
        new("PKF", w => w.Moments.PeakHz),
        new("PKP", w => w.Moments.Peak),
        new("FR", w =>
            Ratio(
                w.Spectrum.PowerIn(w.Settings.RatioLowBand, withUpperEdge: false),
                w.Spectrum.PowerIn(w.Settings.RatioHighBand, withUpperEdge: true)
            )
        ),
        new("PSR", w => Ratio(w.Spectrum.PowerAround(w.Moments.PeakHz, reachHz: 20), w.Moments.Total)),
        new("MFMN", w => w.AmplitudeMoments.MeanHz),
        new("MFMD", w => w.Spectrum.MedianHz(w.AmplitudeSpectrum, w.AmplitudeMoments.Total)),
        new("APEN", w => w.Entropies.Approximate, MostSamples: MostEntropySamples),
        new("SAMPEN", w => w.Entropies.Sample, MostSamples: MostEntropySamples),
        new("FUZZYEN", w => w.Complexity.FuzzyEntropy(), MostSamples: MostEntropySamples),
        new("LZC", w => w.Complexity.PhraseCount() / (w.N / Math.Log2(w.N)), MostSamples: MostEntropySamples),
    ];

    /// <summary>Other names in the literature. A column keeps the name that it was asked for by.</summary>
    public static readonly (string Name, string Means)[] Aliases =
    [
        ("FMN", "MNF"),
        ("MPF", "MNF"),
        ("FMD", "MDF"),
        ("MF", "MDF"),
        ("MFP", "MNP"),
        ("WA", "WAMP"),
        ("MMAV1", "MAV1"),
        ("MMAV2", "MAV2"),
    ];

    /// <summary>The named sets. A member may be a set.</summary>
    public static readonly (string Name, string Members)[] Sets =
    [
        ("TD", "IEMG MAV MAV1 MAV2 SSI VAR TM3 TM4 TM5 RMS LOG WL AAC DASDV ZC MYOP WAMP SSC H1 H2 H3 H4 H5"),
        ("FD", "MNF MDF PKF MNP TTP SM1 SM2 SM3 FR PSR VCF"),
        ("AR", "AR1 AR2 AR3 AR4"),
        ("TFD", "TD FD"),
        ("TAD", "TD AR"),
        ("FAD", "FD AR"),
        ("TFAD", "TD FD AR"),
        ("HuF", "MAV WL ZC SSC"),
        ("DuF", "IEMG VAR WL ZC SSC WAMP"),
        ("EnF", "IEMG MAV MAV1 MAV2 SSI VAR RMS LOG"),
        ("CoF", "WL AAC DASDV TM3 TM4 TM5"),
        ("FITD", "ZC MYOP WAMP SSC"),
        ("CSF", "SSI VAR TM3 TM4 TM5 DASDV H1 H2 H4 H5 MNF MDF PKF FR PSR VCF AR4"),
        ("signal", "MYOP RMS VAR SSI MAV IEMG ASS MSR ASM MVO"),
        ("twins", "WAMP DASDV DVARV M2 DAMV WL DASS DMSR DASM DMVO"),
        ("4-TD", "SSC RMS WL MAV"),
        ("Hudgins", "MAV MAVS ZC SSC WL"),
        ("Oskoei-Hu", "RMS AR(2)"),
        ("Quraishi", "LOGMAV LOGRMS LOGWL LOGSD"),
    ];
}
