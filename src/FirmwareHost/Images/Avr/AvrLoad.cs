using System.Runtime.InteropServices;
using EmgHil.Ads1298Emulator;

namespace EmgHil.FirmwareHost.Images.Avr;

/// <summary>Adds up how the processor was used between one frame's read and the next. Start-up, and pauses between streams, are left out.</summary>
internal sealed class AvrLoad
{
    private const double SamplePeriodCycles = 997;

    private readonly long _cpuHz;
    private readonly StreamPauses _pauses;
    private readonly Tally _counted = new();
    private readonly Tally _sinceRead = new();
    private bool _wasRead;

    public AvrLoad(Ads1298Bus bus, long cpuHz)
    {
        _cpuHz = cpuHz;
        _pauses = new StreamPauses(bus);
        bus.Chip.FrameRead += (_, _) =>
        {
            _wasRead = true;
            HasReadFrames = true;
        };
    }

    public bool HasReadFrames { get; private set; }

    /// <summary>Takes the stretch since the last one. The engine ends one at each fall of DRDY.</summary>
    public void Add(AvrUsage usage, ReadOnlySpan<AvrStack> busySamples)
    {
        _sinceRead.Add(usage);
        foreach (AvrStack sample in busySamples)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_sinceRead.Samples, sample, out _)++;
        }

        if (!_wasRead)
        {
            return;
        }

        if (_pauses.ReadFollowsAnother)
        {
            _counted.Add(_sinceRead.Usage);
            foreach ((AvrStack sample, long count) in _sinceRead.Samples)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(_counted.Samples, sample, out _) += count;
            }
        }

        _sinceRead.Clear();
        _wasRead = false;
    }

    public ProcessorFigures ToFigures(AvrCode code)
    {
        AvrUsage usage = _counted.Usage;
        if (usage.Cycles == 0)
        {
            return new();
        }

        return new()
        {
            CpuLoad = Math.Clamp(1 - ((double)usage.IdleCycles / usage.Cycles), 0, 1),
            LongestMaskedPs = (long)Math.Round(usage.LongestMaskedCycles * 1e12 / _cpuHz),
            LongestMaskedPlace = usage.LongestMaskedCycles > 0 ? code.Describe(usage.MaskedPlace) : null,
            Functions =
            [
                .. _counted
                    .Samples.GroupBy(sample => code.FunctionOf(sample.Key), sample => sample.Value)
                    .Select(function => new FunctionTime(
                        function.Key,
                        function.Sum() * SamplePeriodCycles / usage.Cycles
                    ))
                    .OrderByDescending(function => function.Share)
                    .ThenBy(function => function.Name, StringComparer.Ordinal),
            ],
        };
    }

    private sealed class Tally
    {
        public AvrUsage Usage { get; private set; }

        public Dictionary<AvrStack, long> Samples { get; } = [];

        public void Add(AvrUsage more) =>
            Usage = (more.LongestMaskedCycles > Usage.LongestMaskedCycles ? more : Usage) with
            {
                Cycles = Usage.Cycles + more.Cycles,
                IdleCycles = Usage.IdleCycles + more.IdleCycles,
            };

        public void Clear()
        {
            Usage = default;
            Samples.Clear();
        }
    }
}
