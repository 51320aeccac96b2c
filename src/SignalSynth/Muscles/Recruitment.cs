using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>
/// Recruitment and rate coding after Fuglevand, Winter and Patla (1993): many small units with low thresholds, few large ones with high.
/// Excitation is in units of the first threshold.
/// </summary>
internal sealed class Recruitment
{
    private const double ThresholdRange = 50;
    private const double SizeRange = 100;
    private const double LeastRateHz = 8;
    private const double FirstPeakRateHz = 35;
    private const double LastPeakRateHz = 25;
    private const double SlowestTwitchSeconds = 0.09;
    private const double TwitchTimeRange = 3;
    private const double FullExcitation = ThresholdRange + LastPeakRateHz - LeastRateHz;
    private const int CurvePoints = 128;

    private static readonly ConcurrentDictionary<int, Recruitment> ByCount = new();

    private readonly double[] _peakRatesHz;
    private readonly double[] _forces;

    private Recruitment(int count)
    {
        double[] ranks = [.. Enumerable.Range(0, count).Select(unit => unit / (count - 1.0))];
        Thresholds = [.. ranks.Select(rank => Math.Pow(ThresholdRange, rank))];
        Sizes = [.. ranks.Select(rank => Math.Pow(SizeRange, rank))];
        _peakRatesHz =
        [
            .. Thresholds.Select(threshold =>
                FirstPeakRateHz - ((FirstPeakRateHz - LastPeakRateHz) * threshold / ThresholdRange)
            ),
        ];
        double[] twitchSeconds = [.. ranks.Select(rank => SlowestTwitchSeconds / Math.Pow(TwitchTimeRange, rank))];
        _forces =
        [
            .. Enumerable
                .Range(0, CurvePoints + 1)
                .Select(point => Force(FullExcitation * point / CurvePoints, twitchSeconds)),
        ];
    }

    public double[] Thresholds { get; }

    /// <summary>Twitch force, and so the number of fibres, against the smallest unit.</summary>
    public double[] Sizes { get; }

    public static Recruitment Of(int count) => ByCount.GetOrAdd(count, units => new Recruitment(units));

    public double PeakRateHz(int unit) => _peakRatesHz[unit];

    /// <summary>The firing rate of a unit whose threshold has been reached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RateHz(int unit, double excitation) =>
        double.MinNative(LeastRateHz + excitation - Thresholds[unit], _peakRatesHz[unit]);

    /// <summary>The firing rates of eight units, with 0 for a silent one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> RatesHz(
        Vector512<double> thresholds,
        Vector512<double> peakRatesHz,
        double excitation
    ) =>
        Vector512.MinNative(Vector512.Create(LeastRateHz + excitation) - thresholds, peakRatesHz)
        & Vector512.LessThanOrEqual(thresholds, Vector512.Create(excitation));

    /// <summary>The excitation at which the pool gives this share of its greatest force.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ExcitationFor(double effort)
    {
        if (effort is <= 0 or >= 1)
        {
            return effort <= 0 ? 0 : FullExcitation;
        }

        double force = effort * _forces[^1];
        double[] forces = _forces;

        // A bisection by arithmetic, since its branches could not be predicted.
        int above = 0;
        for (int reach = CurvePoints / 2; reach > 0; reach /= 2)
        {
            above += reach & -(forces[above + reach] < force ? 1 : 0);
        }

        above++;
        return FullExcitation
            / CurvePoints
            * (above - ((_forces[above] - force) / (_forces[above] - _forces[above - 1])));
    }

    // Twitches add up in proportion to the rate until they begin to fuse, and then along a sigmoid.
    private double Force(double excitation, double[] twitchSeconds)
    {
        const double FusionStarts = 0.4;
        double force = 0;
        for (int unit = 0; unit < Thresholds.Length && Thresholds[unit] <= excitation; unit++)
        {
            double rate = RateHz(unit, excitation) * twitchSeconds[unit];
            force += Sizes[unit] * (rate < FusionStarts ? Fusion(FusionStarts) * rate / FusionStarts : Fusion(rate));
        }

        return force;

        static double Fusion(double rate) => 1 - Math.Exp(-2 * rate * rate * rate);
    }
}
