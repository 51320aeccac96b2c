using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Muscles;

namespace EmgHil.SignalSynth.Movement;

/// <summary>One step as one subject performs it in one trial: the activity's patterns, with their habits and their stride-to-stride variation.</summary>
internal sealed class Performance
{
    // Standard deviations: of levels as shares of themselves, of times as shares of the cycle.
    private const double HabitOfCadence = 0.04;
    private const double TrialOfLevel = 0.05;
    private const double CycleOfLevel = 0.15,
        CycleOfTiming = 0.015;

    // A smooth step is down to a quarter this far from its top.
    private const double QuarterLevelAt = 0.6736;

    private readonly Variability _varies;
    private readonly Part[] _parts;
    private readonly double _firstScale;
    private readonly double _lastScale;

    public Performance(
        ActivityStep step,
        int index,
        double startSeconds,
        IReadOnlyList<Muscle> muscles,
        Seeds seeds,
        Variability varies
    )
    {
        _varies = varies;
        Step = step;
        StartSeconds = startSeconds;
        MotorActivity activity = step.Activity;
        RandomStream habit = seeds.OfSubject.For("habit").For(activity.Name),
            trial = seeds.OfTrial.For("step").For(index);
        _parts = [.. muscles.Select(muscle => PartOf(muscle, habit.For(muscle.Name), trial.For(muscle.Name)))];
        double keenness = activity.Kind == ActivityKind.Held ? trial.For("effort").Factor(varies.TrialOfHeldEffort) : 1;
        _firstScale = keenness * (step.Effort / activity.PeakLevel ?? 1);
        _lastScale = keenness * step.FinalEffort / activity.PeakLevel ?? _firstScale;
        CycleSeconds =
            activity.Kind == ActivityKind.Repeated
                ? step.Seconds / Math.Max(1, Math.Round(step.Seconds / activity.CycleSeconds))
                : 120 / step.StepsPerMinute
                    ?? activity.CycleSeconds * seeds.OfSubject.For("cadence").Factor(HabitOfCadence);
    }

    public ActivityStep Step { get; }

    public double StartSeconds { get; }

    public double CycleSeconds { get; }

    public bool IsGait => Step.Activity.Kind == ActivityKind.Gait;

    /// <summary>Adds <paramref name="weight"/> times each muscle's activation at this time and count of strides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> activation, double weight, double seconds, double strides)
    {
        double into = seconds - StartSeconds,
            cycles = IsGait ? strides : into / CycleSeconds;
        double scale = weight * (_firstScale + ((_lastScale - _firstScale) * Math.Min(1, into / Step.Seconds)));
        bool wanders = Step.Activity.Kind == ActivityKind.Held;
        for (int muscle = 0; muscle < _parts.Length; muscle++)
        {
            Part part = _parts[muscle];
            double level =
                wanders && part.Tone > 0
                    ? part.Tone * (1 + (_varies.WanderOfTone * part.Wander.At(2 * into)))
                    : part.Tone;
            foreach (ref readonly Bump bump in part.Bumps.AsSpan())
            {
                double last = Math.Floor(cycles - bump.Peak);
                level += bump.At(cycles, last) + bump.At(cycles, last + 1);
            }

            activation[muscle] += scale * level;
        }
    }

    private Part PartOf(Muscle muscle, RandomStream habit, RandomStream trial)
    {
        MotorActivity activity = Step.Activity;
        MusclePattern pattern = activity.Patterns.GetValueOrDefault(muscle.Name)
            ?? activity.Patterns.GetValueOrDefault(muscle.ActsLike ?? "")
            ?? new(activity.OtherMuscles, []);
        if (activity.Kind is ActivityKind.Guided or ActivityKind.Held)
        {
            return new(
                pattern.Tone
                    * (
                        activity.Kind == ActivityKind.Held
                            ? habit.Factor(_varies.HabitOfHeldLevel) * trial.Factor(_varies.TrialOfHeldLevel)
                            : 1
                    ),
                [],
                new Wander(trial)
            );
        }

        double strength = trial.Factor(TrialOfLevel);
        Bump[] bumps =
        [
            .. pattern.Bursts.Select(
                (burst, number) =>
                    new Bump(
                        Peak: burst.Peak + habit.Spread(_varies.HabitOfTiming),
                        Rise: Curves.Wrap(burst.Peak - burst.On) / QuarterLevelAt,
                        Fall: Curves.Wrap(burst.Off - burst.Peak) / QuarterLevelAt,
                        Level: burst.Level * strength * habit.Factor(_varies.HabitOfLevel),
                        Variation: trial.For(number)
                    )
            ),
        ];

        // A tone that the user set stays as it is.
        double tension = pattern.Tone == CyclicActivities.ToneBetweenBursts ? habit.Factor(_varies.HabitOfGaitTone) : 1;
        return new(pattern.Tone * strength * tension, bumps, new Wander(trial));
    }

    private sealed record Part(double Tone, Bump[] Bumps, Wander Wander);

    private readonly record struct Bump(double Peak, double Rise, double Fall, double Level, RandomStream Variation)
    {
        /// <summary>What the burst of one cycle contributes. It keeps its own size and timing even where it runs into the next cycle.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double At(double cycles, double cycle)
        {
            const double MostShift = RandomStream.WidestSpread * CycleOfTiming;
            double past = cycles - cycle - Peak;
            if (past > Fall + MostShift || past < -Rise - MostShift)
            {
                return 0;
            }

            RandomStream own = Variation.For((long)cycle);
            past += own.Spread(CycleOfTiming);
            return Level
                * (1 + own.Spread(CycleOfLevel))
                * Curves.SmoothStep(past < 0 ? 1 + (past / Rise) : 1 - (past / Fall));
        }
    }
}
