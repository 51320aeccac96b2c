using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Ads1298Emulator.Timing;

namespace EmgHil.Harness.Procedures.Diagnosis.Bus;

/// <summary>What the first stretch of a capture shows of the chip and its state, before anything is judged.</summary>
internal sealed class BusSurvey
{
    private const long QuietPs = 50_000_000;

    private readonly Burst[] _transfers;

    public BusSurvey(IReadOnlyList<Edge> edges, PinMap pins, double samplePs)
    {
        CsMoves = edges.Any(edge => edge.Moved(Lines.Cs));
        FirstWholePs = FindFirstWholePs(edges);
        _transfers =
        [
            .. Burst
                .Split(edges, CsMoves)
                .Where(burst =>
                    burst.IsSelected
                    && burst.Edges[0].TimePs >= FirstWholePs
                    && burst.Sent.Length > 0
                    && !BurstTiming.IsUndersampled(burst, samplePs, othersWere: false)
                ),
        ];
        long[] fallsPs = [.. edges.Where(edge => edge.Fell(Lines.Drdy)).Select(edge => edge.TimePs)];
        long[] periodsPs = [.. fallsPs.Skip(1).Zip(fallsPs, (later, earlier) => later - earlier).Order()];
        DrdyPeriodPs = periodsPs.Length > 0 ? periodsPs[(periodsPs.Length - 1) / 2] : null;
        FirstDrdyPeriodPs = fallsPs.Length > 1 ? fallsPs[1] - fallsPs[0] : null;
        Id = pins.Has(Lines.Dout)
            ? _transfers
                .Where(IsReadOfId)
                .Select(burst => (byte?)burst.Received[2])
                .FirstOrDefault(id => id is not (0 or 0xFF))
            : null;
        IsLsbFirst =
            _transfers.Count(burst => IsCommand([.. burst.Sent.Select(Mirrored)]) && !IsCommand(burst.Sent))
            > _transfers.Count(burst => IsCommand(burst.Sent) && !IsCommand([.. burst.Sent.Select(Mirrored)]));
        ReadBytes = _transfers
            .Where(burst => burst.Sent is [0, 0, 0, ..] or [Opcodes.Rdata, 0, 0, 0, ..])
            .CountBy(burst => burst.Sent.Length - (burst.Sent[0] == 0 ? 0 : 1))
            .OrderByDescending(length => length.Value)
            .Select(length => (int?)length.Key)
            .FirstOrDefault();

        // Unpowered lines are all low, and /DRDY rises with the supply.
        BeginsUnpowered =
            pins.Has(Lines.Drdy)
            && pins.Has(Lines.Cs)
            && (edges[0].High & pins.Captured) == 0
            && edges.Count > 1
            && edges[1].TimePs > 10 * Picoseconds.PerMillisecond
            && edges[1].Rose(Lines.Drdy)
            && !edges[1].Moved(Lines.Sclk)
            && fallsPs.FirstOrDefault(long.MaxValue) - edges[1].TimePs > 100 * Picoseconds.PerMillisecond;
    }

    public bool CsMoves { get; }

    /// <summary>Before this time, a transfer that the capture's start cut may still be under way.</summary>
    public long FirstWholePs { get; }

    /// <summary>The usual time between falls of /DRDY.</summary>
    public long? DrdyPeriodPs { get; }

    public long? FirstDrdyPeriodPs { get; }

    /// <summary>What the ID register read.</summary>
    public byte? Id { get; }

    public bool IsLsbFirst { get; }

    /// <summary>The usual length of a read of data.</summary>
    public int? ReadBytes { get; }

    public bool BeginsUnpowered { get; }

    /// <summary>The values that the host writes to a register.</summary>
    public IEnumerable<byte> Written(int address) =>
        from burst in _transfers
        where burst.Sent.Length > 2 && Opcodes.CommandOf(burst.Sent[0]) == Opcodes.Wreg
        let index = address - (burst.Sent[0] & 0x1F)
        where index >= 0 && index <= burst.Sent[1] && index + 2 < burst.Sent.Length
        select burst.Sent[index + 2];

    /// <summary>Whether the chip is in RDATAC mode at the start, by the first transfer that depends on it.</summary>
    public bool BeginsContinuous()
    {
        foreach (Burst burst in _transfers)
        {
            switch (Opcodes.CommandOf(burst.Sent[0]))
            {
                case Opcodes.Sdatac or Opcodes.Reset:
                    return true;
                case Opcodes.Rdatac:
                    return false;
                case Opcodes.Rreg or Opcodes.Wreg or Opcodes.Rdata:
                    return burst.Received[0] >> 4 == 0xC;
                case 0 when burst.Sent.Length >= 3:
                    return true;
            }
        }

        return true;
    }

    /// <summary>Whether a whole frame of a further chip follows this many bytes into a read, perhaps a bit late.</summary>
    public bool HasStatusAt(int bytes)
    {
        byte[][] reads =
        [
            .. _transfers
                .Where(burst => burst.Sent.Length == ReadBytes && burst.Sent[0] == 0)
                .Select(burst => burst.Received),
        ];
        return ReadBytes >= bytes + 6
            && reads.Length > 0
            && reads.All(read => read[bytes] >> 4 == 0xC || (read[bytes] & 0x78) == 0x60)
            && reads.Any(read => !read.AsSpan(3, 3).SequenceEqual(read.AsSpan(bytes + 3, 3)));
    }

    private static bool IsReadOfId(Burst burst) =>
        burst.Sent is [Opcodes.Rreg, _, _, ..] && burst.Received[0] >> 4 != 0xC;

    private static byte Mirrored(byte value) =>
        (byte)Enumerable.Range(0, 8).Sum(bit => (value >> bit & 1) << (7 - bit));

    private static bool IsCommand(byte[] bytes) =>
        Opcodes.NameOf(bytes[0]) is not null
        && (
            Opcodes.CommandOf(bytes[0]) is Opcodes.Rreg or Opcodes.Wreg
                ? bytes.Length > 2 && bytes.Length == bytes[1] + 3
                : bytes.Length == 1 || bytes[0] == Opcodes.Rdata
        );

    private long FindFirstWholePs(IReadOnlyList<Edge> edges)
    {
        if (edges[0].IsHigh(Lines.Cs))
        {
            return 0;
        }

        long lastClockPs = 0;
        foreach (Edge edge in edges)
        {
            bool isFresh = CsMoves
                ? edge.Rose(Lines.Cs)
                : edge.TimePs - lastClockPs > (edge.Fell(Lines.Drdy) ? QuietPs / 10 : QuietPs);
            if (isFresh)
            {
                return edge.TimePs;
            }

            lastClockPs = edge.Moved(Lines.Sclk) ? edge.TimePs : lastClockPs;
        }

        return CsMoves ? long.MaxValue : edges[^1].TimePs;
    }
}
