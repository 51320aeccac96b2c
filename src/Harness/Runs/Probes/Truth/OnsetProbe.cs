using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes.Truth;

/// <summary>Checks the pipeline's onset detector against when the muscles really began to work.</summary>
internal sealed class OnsetProbe : Probe
{
    private readonly RunContext _run;
    private readonly OnsetMatcher[] _muscles;

    public OnsetProbe(RunContext run)
    {
        _run = run;

        // The filters' response to the first sample's offset looks like a burst.
        _muscles = [.. run.ChannelNames.Select(_ => new OnsetMatcher(run.Pipeline.SettlingSamples / run.RateHz))];
        if (IsWanted)
        {
            run.Pipeline.ActivityChanged += change =>
            {
                if (change.IsActive)
                {
                    _muscles[change.Channel].AddDetection(run.Clock.SecondsOf(change.Sample));
                }
            };
        }
    }

    public override bool IsWanted => _run.Expects(Measured.OnsetError, Measured.MissedOnsets, Measured.FalseOnsets);

    public override void OnSignal(SignalBlock block)
    {
        double rateHz = _run.Acquisition.Signal.SampleRateHz;
        for (int channel = 0; channel < _muscles.Length; channel++)
        {
            ReadOnlySpan<double> activation = block.Activation(channel);
            for (int i = 0; i < activation.Length; i++)
            {
                _muscles[channel].AddTruth((block.StartSample + i) / rateHz, activation[i]);
            }
        }
    }

    public override void Finish(Readings readings)
    {
        string? obstacle =
            _run.Acquisition.Signal.Steps.Count == 0 ? "only a synthetic signal has true onsets"
            : _run.Pipeline.Settings.OnsetLevel is null
                ? "the pipeline detects no onsets. Give it a level, like 'pipeline: { onset_level: 15uV }'"
            : null;
        if (obstacle is not null)
        {
            Array.ForEach([Measured.OnsetError, Measured.MissedOnsets, Measured.FalseOnsets], measurement =>
                readings.Missing(measurement, obstacle)
            );
            return;
        }

        Array.ForEach(_muscles, muscle => muscle.Finish(_run.Acquisition.Signal.DurationSeconds));
        bool hasBursts = _muscles.Any(muscle => muscle.Matched + muscle.Missed > 0);
        foreach ((string name, OnsetMatcher muscle) in _run.ChannelNames.Zip(_muscles))
        {
            (double at, double error) = muscle.Worst;
            readings.Set(
                Measured.OnsetError,
                muscle.MeanErrorSeconds,
                muscle.Matched == 0
                    ? "no onset was detected after the filters had settled. Start with a rest, or change onset_level"
                    : $"the worst of {muscle.Matched}, at {Unit.Seconds.Format(at)}, was {Unit.Seconds.Format(Math.Abs(error))} {(error < 0 ? "early" : "late")}",
                name,
                muscle.Matched == 0 ? null : at
            );
            readings.Set(
                Measured.MissedOnsets,
                hasBursts ? muscle.Missed : double.NaN,
                muscle.Missed == 0
                    ? "the signal has no burst after the filters have settled"
                    : $"the first began at {Unit.Seconds.Format(muscle.FirstMissedSeconds)}; onset_level is above the burst, or noise or cross-talk kept the detector on",
                name,
                muscle.Missed == 0 ? null : muscle.FirstMissedSeconds
            );
            readings.Set(
                Measured.FalseOnsets,
                muscle.False,
                muscle.False == 0
                    ? null
                    : $"the first came at {Unit.Seconds.Format(muscle.FirstFalseSeconds)}; noise, an artefact or cross-talk passed onset_level",
                name,
                muscle.False == 0 ? null : muscle.FirstFalseSeconds
            );
        }
    }
}
