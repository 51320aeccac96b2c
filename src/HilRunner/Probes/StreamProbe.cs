using EmgHil.BoardLink.Host;
using EmgHil.HilRunner.Audit;
using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Runs;

namespace EmgHil.HilRunner.Probes;

/// <summary>Counts the frames that arrived, and with a simulated board compares each with what the chip produced.</summary>
internal sealed class StreamProbe(RunContext run) : Probe
{
    public static readonly Measurement Frames = new("frames", Unit.Count, "Frames that the host received.", DependsOn: Dependence.Link);
    public static readonly Measurement Lost = new(
        "lost_frames", Unit.Count, "Frames of the scenario that did not arrive. Must be 0 unless a fault of the link, bus or chip is injected.", DependsOn: Dependence.Link);
    public static readonly Measurement Corrupt = new("corrupt_frames_accepted", Unit.Count, "Frames that the host took, and that the chip never produced. Must be 0.");
    public static readonly Measurement Repeated = new("repeated_frames", Unit.Count, "Frames that the host took twice. Must be 0.");
    public static readonly Measurement Reordered = new("reordered_frames", Unit.Count, "Frames that the host took out of order. Must be 0.");
    public static readonly Measurement Miscounted = new(
        "miscounted_frames", Unit.Count, "How far the host's count of frames slipped against the chip's: loss that it did not notice. Must be 0 if the protocol has a 32-bit count of conversions.");

    public static readonly Measurement DamagedPackets = new("damaged_packets", Unit.Count, "Packets or lines that the host refused.", DependsOn: Dependence.Link);
    public static readonly Measurement Restarts = new(
        "restarts", Unit.Count, "Times that the host resumed the stream after the board or a chip had reset.", DependsOn: Dependence.Link);

    private long _frames;
    private long _endSample;
    private long? _firstGapSample, _firstCorrupt, _firstRepeated, _firstReordered, _firstMiscounted, _firstDamaged, _firstRestart;

    private BoardClient Client => run.Acquisition.Client;

    public override void OnSamples(SampleBlock block)
    {
        _frames += block.Count;
        _endSample = block.EndSample;
        _firstGapSample ??= block.MissingBefore > 0 ? block.FirstSample - block.MissingBefore : null;
        _firstCorrupt ??= run.Audit?.Corrupt > 0 ? run.Audit.Mistakes.Values.Min(mistake => mistake.FirstSample) : null;
        _firstRepeated ??= run.Audit?.Repeated > 0 ? block.FirstSample : null;
        _firstReordered ??= run.Audit?.Reordered > 0 ? block.FirstSample : null;
        _firstMiscounted ??= run.Audit?.Miscounted > 0 ? block.FirstSample : null;
        _firstDamaged ??= Client.Statistics.DamagedPackets > 0 ? block.FirstSample - block.MissingBefore : null;
        _firstRestart ??= Client.Statistics.Restarts > 0 ? block.FirstSample - block.MissingBefore : null;
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Frames, _frames, _frames == 0 ? $"the board sent {Client.BytesReceived} bytes, and no frame was among them" : null);
        readings.Require(new Check(Frames, Min: 1, Max: null));
        readings.Set(Lost, Math.Max(run.Acquisition.SampleCount - _frames, run.Audit?.Lost ?? 0), CauseOfLoss(), at: At(_firstGapSample ?? (_endSample < run.Acquisition.SampleCount ? _endSample : _firstMiscounted)));
        if ((run.Acquisition.Physical?.Limits.InjectedFaults ?? run.Scenario.Faults).All(fault => fault.IsAtElectrode))
        {
            readings.Require(Check.Zero(Lost));
        }

        readings.Set(DamagedPackets, Client.Statistics.DamagedPackets, at: At(_firstDamaged));
        readings.Set(Restarts, Client.Statistics.Restarts, Client.Statistics.LastProblem, at: At(_firstRestart));
        readings.Require(Check.Zero(Corrupt));
        if (run.Audit is null)
        {
            foreach (Measurement unseen in (Measurement[])[Corrupt, Repeated, Reordered, Miscounted])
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
        IEnumerable<string> mistakes = audit.Mistakes.OrderByDescending(mistake => mistake.Value.Count).Take(3)
            .Select(mistake => $"from {Time(mistake.Value.FirstSample)}: {mistake.Key}");
        readings.Set(Corrupt, audit.Corrupt, string.Join('\n', mistakes), at: At(_firstCorrupt));
        readings.Set(Repeated, audit.Repeated, "repeated frames: the board reads without waiting for DRDY, or the link repeats data and no counter shows it", at: At(_firstRepeated));
        readings.Set(Reordered, audit.Reordered, "reordered frames: a buffer is emptied out of order, or the link reorders data and no counter shows it", at: At(_firstReordered));
        readings.Require(Check.Zero(Repeated));
        readings.Require(Check.Zero(Reordered));

        ProtocolAbilities protocol = Client.Abilities;
        string? blindSpot = protocol switch
        {
            { CounterBits: 0 } => "has no counter, so its host cannot tell that frames were lost",
            { CounterBits: < 32 } => $"has a counter of {protocol.CounterBits} bits, which cannot tell a loss of {1L << protocol.CounterBits} frames from none, nor show a frame that was never read",
            { CountsConversions: false } => "counts frames read, so its host cannot tell that a conversion was never read",
            _ => null,
        };
        string cause = blindSpot is null ? "the board's counter does not count the chip's conversions. Count DRDY's falls in the interrupt handler" : $"the {protocol.Name} protocol {blindSpot}";
        readings.Set(Miscounted, audit.Miscounted, cause, at: At(_firstMiscounted));
        if (blindSpot is null)
        {
            readings.Require(Check.Zero(Miscounted));
        }
        else if (audit.Miscounted > 0)
        {
            readings.Notes.Add($"the host's count is off by {audit.Miscounted} frames: {cause}.");
        }
    }

    private string CauseOfLoss()
    {
        LinkStatistics link = Client.Statistics;
        long overflowed = run.Simulated?.Simulation.Link.OverflowedBytes ?? 0;
        string?[] clues =
        [
            _firstGapSample is { } gap ? $"the first gap is at {Time(gap)}" : null,
            At(_firstGapSample) is { } seconds ? InjectedAround(seconds) : null,
            _endSample < run.Acquisition.SampleCount ? $"nothing came after {Time(_endSample)}" : null,
            run.Simulated?.Conversions is { } made && made.Count - made.Origin < 2 ? run.Simulated.Bus.Chip.WhyNoData : null,
            overflowed > 0 ? $"the link could not keep up, and its buffer lost {overflowed} bytes" : null,
            link.DamagedPackets > 0 ? $"{link.DamagedPackets} damaged packets were refused" : null,
            link.LateFrames > 0 ? $"{link.LateFrames} frames came too late" : null,
            link.BadStatusFrames > 0 ? $"{link.BadStatusFrames} frames had a status word that does not start with 1100, so the fault is on the SPI side" : null,
            run.Simulated?.UnreadConversions is > 0 and var unread ? $"the board did not read {unread} conversions whole" : null,
            link.LastProblem?.TrimEnd('.'),
        ];
        return $"lost frames: {string.Join("; ", clues.OfType<string>().DefaultIfEmpty("they never reached the host"))}";
    }

    private string? InjectedAround(double seconds)
    {
        // A fault takes whole packets, whose frames can be a little older than it.
        const double MarginSeconds = 0.02;
        string[] names =
        [
            .. run.Scenario.Faults.Where((fault, position) => !fault.IsAtElectrode && run.Acquisition.Physical?.Limits.InjectedFaults.Contains(fault) != false
                    && fault.TimesSeconds(run.Scenario.Seed, position).TakeWhile(from => from <= seconds + MarginSeconds).Any(from => from + fault.LengthSeconds >= seconds - MarginSeconds))
                .Select(fault => fault.Name).Distinct(),
        ];
        return names.Length == 0 ? null : $"the scenario injects {string.Join(" and ", names)} there";
    }

    private double? At(long? sample) => sample / run.RateHz;

    private string Time(long sample) => Unit.Seconds.Format(sample / run.RateHz);
}
