using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Counts the frames that arrived, and with a simulated board compares each with what the chip produced.</summary>
internal sealed class StreamProbe(RunContext run) : Probe
{
    private long _frames;
    private long _endSample;
    private long? _firstGapSample,
        _firstRepeated,
        _firstReordered,
        _firstMiscounted,
        _firstDamaged,
        _firstRestart;

    private BoardClient Client => run.Acquisition.Client;

    public override void OnSamples(SampleBlock block)
    {
        _frames += block.Count;
        _endSample = block.EndSample;
        _firstGapSample ??= block.MissingBefore > 0 ? block.FirstSample - block.MissingBefore : null;
        _firstRepeated ??= run.Audit?.Repeated > 0 ? block.FirstSample : null;
        _firstReordered ??= run.Audit?.Reordered > 0 ? block.FirstSample : null;
        _firstMiscounted ??= run.Audit?.Miscounted > 0 ? block.FirstSample : null;
        _firstDamaged ??= Client.Statistics.DamagedPackets > 0 ? block.FirstSample - block.MissingBefore : null;
        _firstRestart ??= Client.Statistics.Restarts > 0 ? block.FirstSample - block.MissingBefore : null;
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Measured.Frames, _frames, _frames == 0 ? TakenByFaults() ?? WhyNoFrames() : null);
        readings.Require(new Check(Measured.Frames, Min: 1, Max: null));
        readings.Set(
            Measured.LostFrames,
            Math.Max(run.Acquisition.SampleCount - _frames, run.Audit?.Lost ?? 0),
            CauseOfLoss(),
            at: At(_firstGapSample ?? (_endSample < run.Acquisition.SampleCount ? _endSample : _firstMiscounted))
        );
        readings.Set(Measured.DamagedPackets, Client.Statistics.DamagedPackets, at: At(_firstDamaged));
        readings.Set(
            Measured.Restarts,
            Client.Statistics.Restarts,
            Client.Statistics.LastProblem,
            at: At(_firstRestart)
        );
        readings.Require(Check.Zero(Measured.CorruptFramesAccepted));
        if (run.Audit is null)
        {
            foreach (
                Measurement unseen in (Measurement[])
                    [
                        Measured.CorruptFramesAccepted,
                        Measured.RepeatedFrames,
                        Measured.ReorderedFrames,
                        Measured.MiscountedFrames,
                    ]
            )
            {
                readings.Skip(unseen, "the codes that a physical chip produced are not known");
            }
        }
        else
        {
            Report(run.Audit, readings);
        }
    }

    private void Report(WireAudit audit, Readings readings)
    {
        string? reversed = audit.Corrupt > _frames / 2 ? SilenceDiagnosis.ReversedStatus(run.Inside!, Client) : null;
        IEnumerable<string> mistakes = reversed is not null
            ? [reversed]
            : audit.Mistakes.Summarise().Select(found => $"from {Time(found.FirstSample)}: {found.Mistake}");
        readings.Set(
            Measured.CorruptFramesAccepted,
            audit.Corrupt,
            string.Join('\n', mistakes),
            at: At(audit.Mistakes.FirstSample)
        );
        readings.Set(
            Measured.RepeatedFrames,
            audit.Repeated,
            "repeated frames: the board reads without waiting for DRDY, or the link repeats data and no counter shows it",
            at: At(_firstRepeated)
        );
        readings.Set(
            Measured.ReorderedFrames,
            audit.Reordered,
            "reordered frames: a buffer is emptied out of order, or the link reorders data and no counter shows it",
            at: At(_firstReordered)
        );
        readings.Require(Check.Zero(Measured.RepeatedFrames));
        readings.Require(Check.Zero(Measured.ReorderedFrames));

        ProtocolAbilities protocol = Client.Abilities;
        string? blindSpot = protocol switch
        {
            { CounterBits: 0 } => "has no counter, so its host cannot tell that frames were lost",
            { CounterBits: < 32 } =>
                $"has a counter of {protocol.CounterBits} bits, which cannot tell a loss of {1L << protocol.CounterBits} frames from none, nor show a frame that was never read",
            { CountsConversions: false } =>
                "counts frames read, so its host cannot tell that a conversion was never read",
            _ => null,
        };
        string cause = blindSpot is null
            ? "the board's counter does not count the chip's conversions. Count DRDY's falls in the interrupt handler"
            : $"the {protocol.Name} protocol {blindSpot}";
        readings.Set(Measured.MiscountedFrames, audit.Miscounted, cause, at: At(_firstMiscounted));
        if (blindSpot is null)
        {
            readings.Require(Check.Zero(Measured.MiscountedFrames));
        }
        else if (audit.Miscounted > 0)
        {
            readings.Notes.Add($"the host's count is off by {audit.Miscounted} frames: {cause}.");
        }
    }

    private string CauseOfLoss()
    {
        LinkStatistics link = Client.Statistics;
        long overflowed = run.Inside?.Simulation.Link.OverflowedBytes ?? 0;
        string?[] clues =
        [
            _firstGapSample is { } gap ? $"the first gap is at {Time(gap)}" : null,
            run.Stream.Ledger.First?.Cause is { } fault ? $"the scenario injects {fault.Name} there" : null,
            _endSample < run.Acquisition.SampleCount ? $"nothing came after {Time(_endSample)}" : null,
            run.Inside?.Conversions is { } made && made.Count - made.Origin < 2 ? run.Inside.Bus.Chip.WhyNoData : null,
            overflowed > 0 ? $"the link could not keep up, and its buffer lost {overflowed} bytes" : null,
            link.DamagedPackets > 0 ? $"{link.DamagedPackets} damaged packets were refused" : null,
            link.LateFrames > 0 ? $"{link.LateFrames} frames came too late" : null,
            link.BadStatusFrames > 0
                ? $"{link.BadStatusFrames} frames had a status word that does not start with 1100, so the fault is on the SPI side"
                : null,
            run.Inside?.UnreadConversions is > 0 and var unread
                ? $"the board did not read {unread} conversions whole"
                : null,
            link.LastProblem?.TrimEnd('.'),
        ];
        return $"lost frames: {string.Join("; ", clues.OfType<string>().DefaultIfEmpty("they never reached the host"))}";
    }

    private string? TakenByFaults() =>
        run.Stream.Ledger is { Unexplained: 0, First.Cause: not null }
            ? "the scenario's faults took every frame, so nothing is known of the board. Shorten them, or lengthen the signal"
            : null;

    // A board that sets itself up has been given up on by now, with the reason.
    private string WhyNoFrames() =>
        $"the board sent {Client.BytesReceived} bytes, and no frame was among them"
        + (
            Client.Abilities.SetsUpBoard
            && run.Inside is { } inside
            && SilenceDiagnosis.Explain(inside, Client) is { } why
                ? $"\n{why}"
                : ""
        );

    private double? At(long? sample) => run.Clock.SecondsOf(sample);

    private string Time(long sample) => Unit.Seconds.Format(run.Clock.SecondsOf(sample));
}
