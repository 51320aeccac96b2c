using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Compares the rate and scale that the host believes with those that the chip really has.</summary>
internal sealed class FormatProbe : Probe
{
    private readonly RunContext _run;
    private readonly SettingsJudge? _judge;
    private readonly ArrivalRate? _arrivals;
    private readonly double _firstLinkFaultSeconds;
    private ConverterSettings? _atFirstBlock;

    public FormatProbe(RunContext run)
    {
        _run = run;
        if (run.Inside is { } inside)
        {
            _judge = new SettingsJudge(inside.Bus.Chip);
            run.Audit!.SettingsSeen += _judge.Add;
            return;
        }

        _arrivals = new(run.RateHz, run.Scenario.Board.Protocol.Title);

        // An injected fault changes when frames arrive.
        _firstLinkFaultSeconds = (run.Acquisition.Session.Limits?.InjectedFaults ?? [])
            .Where(fault => !fault.IsAtElectrode)
            .Select(fault => fault.At.Seconds)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
    }

    public override void OnSamples(SampleBlock block)
    {
        if (_arrivals is not null && block.ArrivalSeconds < _firstLinkFaultSeconds)
        {
            _arrivals.Add(block.Frames, block.ArrivalSeconds);
        }

        _atFirstBlock ??= _run.Inside?.Conversions.Newest.Settings;
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Measured.SampleRate, _run.RateHz);
        if (_judge is null)
        {
            JudgeArrivals(readings);
            readings.Skip(
                Measured.ScaleError,
                "a physical chip's true scale is not known; emghil selftest measures it"
            );
            return;
        }

        if (_atFirstBlock is null)
        {
            return;
        }

        // With no right frame to go by, the settings may be the reason for that.
        if (!_judge.HasAny)
        {
            _judge.Add(_atFirstBlock, 0);
        }

        BoardClient client = _run.Acquisition.Client;
        _judge.JudgeRate(readings, _run.RateHz, client.Board.ClockHz, "the host takes it for");
        _judge.NoteDeafChannels(readings, _run.ChannelNames);

        // A protocol that rescales is compared in microvolts, frame by frame.
        if (client.Rescales)
        {
            readings.Skip(
                Measured.ScaleError,
                "this protocol rescales the codes, so a wrong scale shows in corrupt_frames_accepted"
            );
            return;
        }

        _judge.JudgeScale(
            readings,
            [.. client.Format.Channels.Take(_run.ChannelNames.Count).Select(format => format.MicrovoltsPerCode)]
        );
    }

    private void JudgeArrivals(Readings readings)
    {
        if (_arrivals?.Error is not { } error)
        {
            readings.Skip(
                Measured.RateError,
                "the frames came for too short a time, or too unevenly, to show their rate"
            );
            return;
        }

        readings.Set(Measured.RateError, error, _arrivals.Cause);
        readings.Require(new Check(Measured.RateError, null, ArrivalRate.Tolerance));
    }
}
