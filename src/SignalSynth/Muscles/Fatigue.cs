using System.Runtime.CompilerServices;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>How a muscle tires and recovers. Fatigue runs from 0, fresh, to 1, exhausted.</summary>
internal static class Fatigue
{
    public const double MostSlowing = 0.5;

    private const double MostWeakening = 0.35;
    private const double EndlessEffort = 0.1;
    private const double SecondsToTireAtHalfEffort = 65;
    private const double EffortThatStopsBloodFlow = 0.4;
    private const double SecondsToRecover = 50;

    /// <summary>The conduction velocity against the fresh muscle's.</summary>
    public static double VelocityShare(double fatigue) => 1 - (MostSlowing * fatigue);

    /// <summary>The share of its remaining strength that the muscle needs, which is what recruits more units.</summary>
    public static double Effort(double activation, double fatigue) => activation / (1 - (MostWeakening * fatigue));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double After(double seconds, double fatigue, double activation, double scale)
    {
        double load = Math.Max(0, activation - EndlessEffort) / (0.5 - EndlessEffort);
        double bloodFlow = Math.Max(0, 1 - (activation / EffortThatStopsBloodFlow));
        double tiring = scale * load * Math.Sqrt(load) / SecondsToTireAtHalfEffort;
        return fatigue + (seconds * ((tiring * (1 - fatigue)) - (bloodFlow * fatigue / SecondsToRecover)));
    }
}
