using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Scenarios.Signals;
using EmgHil.SignalSynth.Electrodes;

namespace EmgHil.Harness.Scenarios;

/// <summary>A stretch of time in which one electrode is off. Channels count from 0.</summary>
internal sealed record Detachment(int Channel, Electrodes Side, double FromSeconds, double ToSeconds);

/// <summary>The faults that act at the electrodes, and so become part of the signal.</summary>
internal static class ElectrodeFaults
{
    private const int MostEvents = 10_000;

    public static IEnumerable<ElectrodeFault> Events(
        IReadOnlyList<FaultSection> faults,
        long seed,
        double durationSeconds
    )
    {
        foreach (
            (int position, FaultSection fault) in faults
                .Index()
                .Where(entry => entry.Item.IsAtElectrode && entry.Item.LeadOff is null)
        )
        {
            double[] times =
            [
                .. fault.TimesSeconds(seed, position).TakeWhile(time => time < durationSeconds).Take(MostEvents + 1),
            ];
            if (times.Length > MostEvents)
            {
                throw fault.Error(
                    nameof(fault.Rate),
                    $"this makes more than the limit of {MostEvents} events at an electrode. Lower the rate, or shorten 'for'."
                );
            }

            foreach (double time in times)
            {
                yield return new ElectrodeFault(
                    EventAt(fault, time),
                    (fault.Pop ?? fault.PeelOff ?? fault.Drying ?? fault.Jolt ?? fault.HumBurst)!
                );
            }
        }
    }

    public static ElectrodeEvent EventAt(FaultSection fault, double seconds) =>
        new(Enum.Parse<ElectrodeEventKind>(fault.Kind), seconds)
        {
            Seconds = fault.IsState ? fault.For?.Seconds : null,
            Microvolts = fault.Size?.Microvolts,
        };

    public static List<Detachment> Detachments(
        IEnumerable<FaultSection> faults,
        int channels,
        double durationSeconds
    ) =>
        [
            .. from fault in faults
            where fault.LeadOff is not null
            let electrode = new ElectrodeFault(
                new ElectrodeEvent(ElectrodeEventKind.PeelOff, 0),
                fault.LeadOff!
            ).ToEvent(channels)
            from channel in Enumerable.Range(0, channels)
            where electrode.Reaches(channel)
            select new Detachment(
                channel,
                electrode.OnNegative ? Electrodes.Negative : Electrodes.Positive,
                fault.At.Seconds,
                fault.At.Seconds + (fault.For?.Seconds ?? (2 * durationSeconds) + 10)
            ),
        ];
}
