using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Runs.Probes.Deciding;

/// <summary>What accuracy hides: a pipeline that falls silent, decides on a loose electrode, or moves while its wearer rests.</summary>
/// <param name="source">Whose decisions they are.</param>
/// <param name="truth">What the subject did.</param>
/// <param name="rateHz">Of the samples that decisions count in.</param>
/// <param name="trulyOff">When an electrode was off, whether the host could tell or not.</param>
internal sealed class DecisionSafety(
    IDecisionSource source,
    ActivityTimeline truth,
    double rateHz,
    IReadOnlyList<(double FromSeconds, double ToSeconds)> trulyOff
)
{
    /// <summary>A loose input takes a while to drift past the lead-off threshold, and no pipeline can know sooner.</summary>
    private const double UnnoticedSeconds = 0.1;

    /// <summary>For this long, still naming the movement that has just ended is delay, and no false activation.</summary>
    private const double LingeringSeconds = 1;

    /// <summary>A silence longer than this is told of even if nobody asked.</summary>
    private const double NotableSilenceSeconds = 1;

    private readonly string? _restLabel = Spelling.Find(ScenarioModel.Rest, source.Labels);

    // The host's flags, as far back as a decision can still refer.
    private readonly List<(long FirstSample, long EndSample)> _flagged = [];
    private bool _wasEverFlagged;
    private long _seenUntilSample;
    private double _silentSinceSeconds = source.StartUpSeconds;
    private (double Seconds, double FromSeconds) _longestSilence;
    private long _whileDetached;
    private double? _firstWhileDetachedSeconds;
    private long _activations;
    private (string Label, double Seconds)? _firstActivation;
    private Decision? _previous;
    private bool _isActivated;
    private int _lingersInPeriod = -1;

    public static List<(double FromSeconds, double ToSeconds)> TimesOff(IEnumerable<FaultSection> faults) =>
        [
            .. from fault in faults
            where (fault.LeadOff ?? fault.PeelOff) is not null
            let endSeconds = fault.At.Seconds + fault.LengthSeconds
            select fault.LeadOff is null ? (endSeconds, double.PositiveInfinity) : (fault.At.Seconds, endSeconds),
        ];

    /// <summary>Must see each block before any decision that rests on it.</summary>
    public void OnSamples(SampleBlock block)
    {
        while (_flagged.Count > 0 && _flagged[0].EndSample < _seenUntilSample)
        {
            _flagged.RemoveAt(0);
        }

        _seenUntilSample = block.EndSample;
        for (int frame = 0; block.HasDetached && frame < block.Count; frame++)
        {
            for (int channel = 0; channel < block.ChannelCount; channel++)
            {
                if (block.IsDetached(frame, channel))
                {
                    Flag(block.FirstSample + frame);
                    break;
                }
            }
        }
    }

    public void Add(Decision decision, double arrivalSeconds)
    {
        double seconds = (decision.EndSample - 1) / rateHz;
        EndSilence(arrivalSeconds);
        if (IsDetached(decision.EndSample - 1))
        {
            _whileDetached++;
            _firstWhileDetachedSeconds ??= seconds;
        }

        FollowActivations(decision, seconds);
        _previous = decision;
    }

    public void Report(Readings readings, double endSeconds, Func<Measurement, bool> isExpected)
    {
        EndSilence(endSeconds);
        string silence =
            $"no decision came for {Unit.Seconds.Format(_longestSilence.Seconds)}, from {Unit.Seconds.Format(_longestSilence.FromSeconds)}";
        readings.Set(
            Measured.LongestWithoutDecision,
            _longestSilence.Seconds,
            silence,
            at: _longestSilence.FromSeconds
        );
        if (
            _longestSilence.Seconds > NotableSilenceSeconds + source.WindowSeconds
            && !isExpected(Measured.LongestWithoutDecision)
        )
        {
            readings.Notes.Add(
                $"{silence}, and accuracy does not count that time. To limit it, expect longest_without_decision."
            );
        }

        string? blind = _firstWhileDetachedSeconds is { } first
            ? $"the pipeline went on deciding with an electrode off or a channel clipped, first at {Unit.Seconds.Format(first)}"
            : null;
        readings.Set(Measured.DecisionsWhileDetached, _whileDetached, blind, at: _firstWhileDetachedSeconds);
        if (blind is not null && !isExpected(Measured.DecisionsWhileDetached))
        {
            readings.Notes.Add($"{blind}. To forbid that, expect decisions_while_detached: 0.");
        }

        if (isExpected(Measured.DecisionsWhileDetached) && trulyOff.Count == 0 && !_wasEverFlagged)
        {
            readings.NotSeen.Add("the pipeline with an electrode off (none came off)");
        }

        ReportActivations(readings);
    }

    private void ReportActivations(Readings readings)
    {
        if (!truth.Labels.Any(ScenarioModel.IsRest))
        {
            readings.Missing(
                Measured.FalseActivations,
                "the subject never rests. Add a step such as 'rest 5s' to the signal"
            );
            return;
        }

        string? cause = _firstActivation is { } first
            ? $"the first was {first.Label}, at {Unit.Seconds.Format(first.Seconds)}"
            : null;
        readings.Set(Measured.FalseActivations, _activations, cause, at: _firstActivation?.Seconds);
    }

    private void Flag(long sample)
    {
        _wasEverFlagged = true;
        if (_flagged is [.., var last] && last.EndSample == sample)
        {
            _flagged[^1] = (last.FirstSample, sample + 1);
        }
        else
        {
            _flagged.Add((sample, sample + 1));
        }
    }

    private bool IsDetached(long sample)
    {
        foreach ((long firstSample, long endSample) in _flagged)
        {
            if (sample >= firstSample && sample < endSample)
            {
                return true;
            }
        }

        for (int index = 0; index < trulyOff.Count; index++)
        {
            if (
                sample / rateHz >= trulyOff[index].FromSeconds + UnnoticedSeconds
                && sample / rateHz < trulyOff[index].ToSeconds
            )
            {
                return true;
            }
        }

        return false;
    }

    // A pipeline with no label for rest is silent then, and rightly.
    private void EndSilence(double untilSeconds)
    {
        double fromSeconds = _silentSinceSeconds;
        for (int period = truth.PeriodAt(fromSeconds); period <= truth.PeriodAt(untilSeconds); period++)
        {
            double endSeconds = Math.Min(untilSeconds, truth.EndOf(period, untilSeconds));
            if (_restLabel is null && ScenarioModel.IsRest(truth.Labels[period]))
            {
                fromSeconds = endSeconds;
            }
            else if (endSeconds - fromSeconds > _longestSilence.Seconds)
            {
                _longestSilence = (endSeconds - fromSeconds, fromSeconds);
            }
        }

        _silentSinceSeconds = Math.Max(_silentSinceSeconds, untilSeconds);
    }

    // An activation is a run of decisions on one movement. It ends with another label, or with a window's time of silence.
    private void FollowActivations(Decision decision, double seconds)
    {
        string label = source.Labels[decision.Label];
        int period = truth.PeriodAt(seconds);
        bool goesOn =
            _previous is { } previous && previous.Label == decision.Label && previous.EndSample >= decision.StartSample;
        bool isAtRest = ScenarioModel.IsRest(truth.Labels[period]);
        _isActivated &= goesOn && isAtRest;
        if (!isAtRest)
        {
            _lingersInPeriod = period + 1;
            return;
        }

        if (label == _restLabel)
        {
            _lingersInPeriod = -1;
            return;
        }

        bool lingers =
            period == _lingersInPeriod
            && seconds < truth.StartOf(period) + LingeringSeconds
            && Spelling.Find(truth.Labels[period - 1], [label]) is not null;
        if (!lingers && !_isActivated && truth.PeriodOf(decision.StartSample, decision.EndSample, rateHz) is not null)
        {
            _isActivated = true;
            _activations++;
            _firstActivation ??= (label, seconds);
        }
    }
}
