using EmgHil.Ads1298Emulator.Rules;

namespace EmgHil.Ads1298Emulator.Serial;

/// <summary>The host's SPI peripheral. It turns bytes into edges, except that a well-timed run of zeros is shifted in one step.</summary>
internal sealed class SpiMaster(BusState bus, BusWires wires)
{
    private const int LongestRun = 512;
    private readonly byte[] _run = new byte[LongestRun];
    private SpiFormat _format;
    private long _halfClockPs;

    /// <summary>How many bytes have taken the fast path.</summary>
    public long FastBytes { get; private set; }

    public void Transfer(ReadOnlySpan<byte> mosi, Span<byte> miso, in SpiFormat format)
    {
        if (format != _format || _halfClockPs == 0)
        {
            format.Validate();

            // Rounded up, so that a clock at a limit is not taken to be above it.
            _format = format;
            _halfClockPs = (long)Math.Ceiling(0.5e12 / format.SclkHz);
        }

        wires.Set(ChipPin.Sclk, format.IdlesHigh, 0);
        bool isChipsFormat = format is { Mode: 1, LsbFirst: false };
        foreach (ChipCore chip in bus.Chips)
        {
            chip.Port.IsGarbled = false;
            if (!isChipsFormat && !mosi.IsEmpty && chip.Port.Selected)
            {
                ReportFormat(chip);
                chip.Port.IsGarbled = true;
            }
        }

        for (int done = 0; done < mosi.Length; )
        {
            if (done > 0)
            {
                bus.RunTo(bus.NowPs + format.GapPs);
            }

            int count = isChipsFormat && mosi[done] == 0 ? ShiftZeros(mosi[done..]) : 0;
            if (count == 0)
            {
                _run[0] = ShiftByte(mosi[done]);
                count = 1;
            }

            if (!miso.IsEmpty)
            {
                _run.AsSpan(0, count).CopyTo(miso[done..]);
            }

            done += count;
        }
    }

    private void ReportFormat(ChipCore chip)
    {
        if (_format.Mode != 1)
        {
            chip.Break(RuleBook.SpiMode)
                ?.Say($"the host clocks in SPI mode {_format.Mode}, so bits are taken on the wrong edge");
        }

        if (_format.LsbFirst)
        {
            chip.Break(RuleBook.BitOrder)
                ?.Say($"the host sends the least significant bit first, so every byte is mirrored");
        }
    }

    private byte ShiftByte(byte sent)
    {
        // In mode 0, DIN changes on the very edge on which the chip samples it. The old bit is taken, or the new one if strict.
        bool losesRace = _format.Mode == 0 && bus.Chips[0].Strict;
        int received = 0;
        for (int i = 0; i < 8; i++)
        {
            int position = _format.LsbFirst ? i : 7 - i;
            bool bit = (sent >> position & 1) != 0;
            if (_format.SamplesOnLeadingEdge)
            {
                wires.Set(ChipPin.Din, bit, 0);
            }

            bus.RunTo(bus.NowPs + _halfClockPs);
            bool sampled = _format.SamplesOnLeadingEdge && wires.SampleDout();
            wires.Set(ChipPin.Sclk, !_format.IdlesHigh, 0);
            wires.Set(ChipPin.Din, bit, 0);
            bus.RunTo(bus.NowPs + _halfClockPs);
            sampled = _format.SamplesOnLeadingEdge ? sampled : wires.SampleDout();
            if (losesRace && i < 7)
            {
                wires.Set(ChipPin.Din, (sent >> (_format.LsbFirst ? i + 1 : 6 - i) & 1) != 0, 0);
            }

            wires.Set(ChipPin.Sclk, _format.IdlesHigh, 0);
            received |= (sampled ? 1 : 0) << position;
        }

        return (byte)received;
    }

    /// <summary>The fast path. Shifts the leading zeros of <paramref name="mosi"/> if nothing else happens meanwhile, and returns how many.</summary>
    private int ShiftZeros(ReadOnlySpan<byte> mosi)
    {
        if (bus.Probe is not null || !wires.AreSound || wires.Din || bus.HasContention || !bus.AnySelected)
        {
            return 0;
        }

        int zeros = mosi.IndexOfAnyExcept((byte)0);
        var run = new ZeroRun(
            bus.NowPs,
            _halfClockPs,
            _format.GapPs,
            Math.Min(zeros < 0 ? mosi.Length : zeros, LongestRun)
        );
        foreach (ChipCore chip in bus.Chips)
        {
            if (!chip.Port.CanShift(run))
            {
                return 0;
            }
        }

        Span<byte> bytes = _run.AsSpan(0, run.Count);
        bytes.Clear();
        for (int i = bus.Chips.Length - 1; i >= 0; i--)
        {
            SerialInterface port = bus.Chips[i].Port;
            bool late = port.Dout;
            port.Shift(run, bytes);
            if (bus.IsChain && i > 0 && port.Selected && bus.Chips[i].Family.ChainGapBits > 0)
            {
                DelayOneBit(bytes, late);
            }
        }

        // The checks run in the order in which the edges would have brought them on.
        for (int seen = 0; seen < run.Count; )
        {
            int step = run.Count - seen;
            foreach (ChipCore chip in bus.Chips)
            {
                step = chip.Port.Selected ? Math.Min(step, chip.Reads.BytesToNextCheck) : step;
            }

            bus.SkipTo(run.EndOfByte(seen + step - 1));
            foreach (ChipCore chip in bus.Chips)
            {
                if (chip.Port.Selected)
                {
                    chip.Decoder.TakeZeros(run, seen, step);
                }
            }

            seen += step;
        }

        FastBytes += run.Count;
        return run.Count;
    }

    private static void DelayOneBit(Span<byte> bytes, bool first)
    {
        int carry = first ? 1 : 0;
        foreach (ref byte value in bytes)
        {
            (value, carry) = ((byte)((carry << 7) | (value >> 1)), value & 1);
        }
    }
}

/// <summary>The timing of <paramref name="Count"/> zero bytes in mode 1.</summary>
internal readonly record struct ZeroRun(long StartPs, long HalfClockPs, long GapPs, int Count)
{
    public long FirstRisePs => StartPs + HalfClockPs;

    public long EndPs => EndOfByte(Count - 1);

    public long EndOfByte(int index) => StartPs + (16 * HalfClockPs) + (index * ((16 * HalfClockPs) + GapPs));
}
