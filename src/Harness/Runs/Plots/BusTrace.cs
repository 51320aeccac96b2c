using System.Runtime.CompilerServices;
using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;

namespace EmgHil.Harness.Runs.Plots;

/// <summary>Remembers the last few things that happened on the bus, and keeps those around the first breach of each rule.</summary>
internal sealed class BusTrace
{
    private const int Before = 12,
        After = 5,
        BytesShown = 12;

    // Firmware often sends one command or frame as many transfers of a byte each.
    private const long SameBurstPs = 10_000_000;

    private readonly Ads1298Bus _bus;
    private readonly Entry[] _ring = new Entry[Before + 1 + After];
    private readonly Queue<(RuleViolation Violation, long EndCount)> _open = [];
    private readonly List<Table> _tables = [];
    private long _count,
        _burstEndPs;

    /// <param name="bus">Watched from now on.</param>
    /// <param name="withBytes">Whether to keep the raw bytes too, which are of interest only when the driver is the user's.</param>
    public BusTrace(Ads1298Bus bus, bool withBytes)
    {
        _bus = bus;
        bus.CommandDecoded += command =>
            Next(command.TimePs).Text =
                bus.Wiring == ChipWiring.Cascade ? $"chip {command.Chip + 1}: {command.Text}" : command.Text;
        bus.Chip.Converted += conversion => Next(conversion.TimePs).Text = "DRDY falls";
        bus.Chip.FrameRead += (_, fate) =>
            Next(bus.NowPs).Text = fate switch
            {
                FrameFate.Whole => "frame read",
                FrameFate.Partial => "frame read in part",
                _ => "frame torn by the next",
            };
        bus.RuleReported += violation =>
        {
            Next(violation.TimePs).Violation = violation;
            _open.Enqueue((violation, _count + After));
        };
        if (withBytes)
        {
            bus.Transferred += Add;
        }
    }

    public string TimeTitle { get; init; } = "ms from power-up";

    public void IllustrateBreaches(Figures figures)
    {
        KeepOpenUpTo(long.MaxValue);
        _tables.ForEach(table => figures.Add(Topic.BrokenRule, table));
    }

    public void Illustrate(Figures figures)
    {
        IllustrateBreaches(figures);
        for (int chip = 0; chip < _bus.Chips.Count; chip++)
        {
            string title = $"Registers{(_bus.Chips.Count > 1 ? $" of chip {chip + 1}" : "")} at the end of the run";
            IReadOnlyList<string>[] rows =
            [
                .. _bus.Chips[chip]
                    .RegisterValues.Select(register =>
                        (string[])[register.Name, $"{register.Value:X2}h", register.Meaning]
                    ),
            ];
            figures.Add(
                Topic.Registers,
                new Table(title, ["register", "value", "meaning"], rows) { IsProse = true, IsFolded = true }
            );
        }
    }

    private static string Hex(ReadOnlySpan<byte> bytes, int length) =>
        BitConverter.ToString(bytes[..Math.Min(length, BytesShown)].ToArray()).Replace('-', ' ')
        + (length > BytesShown ? " ..." : "");

    public void Add(BusTransfer transfer)
    {
        bool goesOn =
            _count > 0 && _ring[(_count - 1) % _ring.Length].Length > 0 && transfer.StartPs - _burstEndPs < SameBurstPs;
        ref Entry entry = ref goesOn ? ref _ring[(_count - 1) % _ring.Length] : ref Next(transfer.StartPs);
        for (int index = 0; index < transfer.Sent.Length && entry.Length + index < BytesShown; index++)
        {
            entry.Sent[entry.Length + index] = transfer.Sent[index];
            entry.Received[entry.Length + index] = transfer.Received[index];
        }

        entry.Length = entry.Length + transfer.Sent.Length;
        _burstEndPs = _bus.NowPs;
    }

    private ref Entry Next(long timePs)
    {
        if (_open.Count > 0)
        {
            KeepOpenUpTo(_count);
        }

        ref Entry entry = ref _ring[_count++ % _ring.Length];
        entry = new Entry { TimePs = timePs };
        return ref entry;
    }

    private void KeepOpenUpTo(long count)
    {
        while (_open.Count > 0 && _open.Peek().EndCount <= count)
        {
            Keep(_open.Dequeue().Violation);
        }
    }

    private void Keep(RuleViolation violation)
    {
        // Bytes are reported when their transfer ends, after whatever they caused.
        int kept = (int)Math.Min(_count, _ring.Length);
        Entry[] entries =
        [
            .. Enumerable
                .Range(0, kept)
                .Select(index => _ring[(_count - kept + index) % _ring.Length])
                .OrderBy(entry => entry.TimePs),
        ];
        string title = $"The bus around the first breach of {violation.Rule.Name} ({violation.Basis})";
        _tables.Add(
            new Table(
                title,
                [TimeTitle, "DIN", "DOUT", "what the chip made of it"],
                [.. entries.Select(entry => entry.ToRow())]
            )
            {
                IsProse = true,
                IsFolded = _tables.Count > 0,
                MarkedRow = Array.FindIndex(entries, entry => entry.Violation == violation),
            }
        );
    }

    [InlineArray(BytesShown)]
    private struct Bytes
    {
        private byte _first;
    }

    private struct Entry
    {
        public long TimePs;
        public string? Text;
        public RuleViolation? Violation;
        public int Length;
        public Bytes Sent,
            Received;

        public readonly string[] ToRow() =>
            [
                $"{TimePs / 1e9:0.0000}",
                Hex(Sent, Length),
                Hex(Received, Length),
                Violation is { } broken
                    ? $"{broken.Rule.Name}: {broken.Message}. {broken.Rule.Fix}"
                    : Text ?? (Length > BytesShown ? $"{Length} bytes" : ""),
            ];
    }
}
