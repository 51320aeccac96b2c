using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Muscles;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Movement;

/// <summary>The state of the body at the start of one tick.</summary>
internal sealed class DriveState(int muscles)
{
    public double[] Activation { get; } = new double[muscles];

    public double[] Fatigue { get; } = new double[muscles];

    /// <summary>Strides so far; whole at each heel strike.</summary>
    public double Strides { get; set; }

    /// <summary>How far <see cref="Strides"/> moves during the tick.</summary>
    public double StrideAdvance { get; set; }

    /// <summary>The impact of a heel strike since the last tick, or 0.</summary>
    public double Impact { get; set; }
}

/// <summary>Plays the steps: what the nervous system asks of each muscle, and how tired that makes it. This is the truth.</summary>
internal sealed class Drive
{
    /// <summary>How long the muscles take to pass from one step to the next.</summary>
    public const double TransitionSeconds = 0.2;
    private const double StrideVariation = 0.025;
    private const double StrideMemory = 0.3;

    // Resampling reads ahead of the truth, by at most a third of a second.
    private const int TicksKept = 256;

    private readonly IReadOnlyList<Muscle> _muscles;
    private readonly Seeds _seeds;
    private readonly Variability _varies;
    private readonly double[] _fatigueScales;
    private readonly DriveState[] _moments;
    private RandomStream _strideRandom;
    private Performance _current;
    private Performance? _previous;
    private int _step;
    private long _ticksMade;
    private double _strides;
    private double _lastStrike = -1;
    private double _strideSeconds = 1;
    private double _strideDeviation;

    public Drive(IReadOnlyList<Muscle> muscles, SynthSettings settings, Seeds seeds)
    {
        _muscles = muscles;
        _seeds = seeds;
        _varies = Variability.Of(settings);
        Steps = [.. settings.Steps];
        _fatigueScales =
        [
            .. muscles.Select(muscle =>
                settings.FatigueScale * seeds.OfSubject.For("endurance").For(muscle.Name).Factor(0.1)
            ),
        ];
        _moments = [.. Enumerable.Range(0, TicksKept).Select(_ => new DriveState(muscles.Count))];
        _strideRandom = seeds.OfTrial.For("strides");
        _current = new Performance(Steps[0], 0, 0, muscles, seeds, _varies);
    }

    public IReadOnlyList<ActivityStep> Steps { get; }

    public DriveState At(long tick)
    {
        while (_ticksMade <= tick)
        {
            Make(
                _moments[_ticksMade % TicksKept],
                _moments[(_ticksMade + TicksKept - 1) % TicksKept],
                _ticksMade / Tick.RateHz
            );
            _ticksMade++;
        }

        return _moments[tick % TicksKept];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Make(DriveState moment, DriveState last, double seconds)
    {
        while (_step + 1 < Steps.Count && seconds >= _current.StartSeconds + _current.Step.Seconds)
        {
            BeginNextStep();
        }

        double blend = _previous is null
            ? 1
            : Curves.SmoothStep((seconds - _current.StartSeconds) / Math.Min(TransitionSeconds, _current.Step.Seconds));
        Span<double> activation = moment.Activation;
        activation.Clear();
        _current.AddTo(activation, blend, seconds, _strides);
        if (blend < 1)
        {
            _previous?.AddTo(activation, 1 - blend, seconds, _strides);
        }

        for (int muscle = 0; muscle < activation.Length; muscle++)
        {
            activation[muscle] = Math.Min(activation[muscle], 1);
            moment.Fatigue[muscle] = Fatigue.After(
                Tick.Seconds,
                last.Fatigue[muscle],
                last.Activation[muscle],
                _fatigueScales[muscle]
            );
        }

        Stride(moment);
    }

    private void BeginNextStep()
    {
        _previous = _current;
        _step++;
        _current = new Performance(
            Steps[_step],
            _step,
            _previous.StartSeconds + _previous.Step.Seconds,
            _muscles,
            _seeds,
            _varies
        );
        if (_current.IsGait && !_previous.IsGait)
        {
            _strides = Math.Floor(_strides) + 1;
        }
    }

    // A stride's length is settled at its heel strike, and resembles the last one's a little.
    private void Stride(DriveState moment)
    {
        bool strikes = _current.IsGait && Math.Floor(_strides) > _lastStrike;
        if (strikes)
        {
            _lastStrike = Math.Floor(_strides);
            _strideDeviation = (StrideMemory * _strideDeviation) + _strideRandom.Spread(StrideVariation);
            _strideSeconds = _current.CycleSeconds * (1 + _strideDeviation);
        }

        moment.Strides = _strides;
        moment.StrideAdvance = Tick.Seconds / _strideSeconds;
        moment.Impact = strikes ? _current.Step.Activity.Impact : 0;
        _strides += moment.StrideAdvance;
    }
}
