using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>
/// What model 2 adds to the effort that is asked of a muscle. All its motor neurons share one noisy input, so they speed up and
/// slow down together, as in physiological tremor. And a muscle is seldom quite slack: its smallest units come and go.
/// </summary>
internal struct CommonDrive(Muscle muscle, Seeds seeds)
{
    private const double TremorShare = 0.08;
    private const double TremorKnotsPerSecond = 25;
    private const double TypicalTone = 0.0007;
    private const double MostTone = 0.002;
    private const double ToneKnotsPerSecond = 3;
    private const int TicksPerKnot = (int)(Tick.RateHz / TremorKnotsPerSecond);

    private readonly double _tone =
        TypicalTone
        * seeds.OfSubject.For("tone").Factor(0.4)
        * seeds.OfSubject.For("tone").For(muscle.Name).Factor(0.4);
    private readonly Wander _toneWander = new(seeds.OfTrial.For("tone").For(muscle.Name));
    private RandomStream _tremor = seeds.OfTrial.For("tremor").For(muscle.Name);
    private double _gain = 1;
    private double _gainStep;
    private double _floor;

    /// <summary>Must be asked about every tick, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(double activation, long tick)
    {
        if (tick % TicksPerKnot == 0)
        {
            _gainStep = (1 + _tremor.Spread(TremorShare) - _gain) / TicksPerKnot;
            _floor = Math.Clamp(_tone * (1 + _toneWander.At(tick * Tick.Seconds * ToneKnotsPerSecond)), 0, MostTone);
        }

        _gain += _gainStep;
        return _gain * Math.Max(activation, _floor);
    }
}
