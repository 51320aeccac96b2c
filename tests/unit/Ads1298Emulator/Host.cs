using System.Globalization;
using EmgHil.Ads1298Emulator;

namespace EmgHil.UnitTests.Ads1298Emulator;

/// <summary>A host that talks to the chip through its pins alone, in the datasheet's own hex.</summary>
internal sealed class Host(ChipOptions? options = null, int chips = 1, ChipWiring wiring = ChipWiring.DaisyChain)
{
    public const double TclkPs = 488_281.25;
    public const int FullScale = 8_388_607;
    public static readonly ChipOptions Ideal = new() { Ideal = true, FailOn = RuleGrade.Advice };
    public static readonly ChipOptions Ads1299 = Ideal with { Part = ChipPart.Ads1299 };
    public static readonly ChipOptions OutsideReference = Ideal with { ExternalReferenceVolts = 2.4 };

    public Ads1298Bus Bus { get; init; } = new(options ?? Ideal, chips, wiring);

    public Ads1298Chip Chip => Bus.Chip;

    public SpiFormat Format { get; set; } = new(4e6);

    public string[] Broken => [.. Bus.Violations.Select(violation => violation.Rule.Name)];

    /// <summary>Reset after power-up, and in SDATAC mode.</summary>
    public static Host Booted(ChipOptions? options = null, int chips = 1) => new Host(options, chips).Boot();

    /// <summary>Converting in RDATAC mode with a settled 2.4 V reference: HR, 2000 SPS and gain 6, unless <paramref name="setup"/> says otherwise.</summary>
    public static Host Streaming(string setup = "", ChipOptions? options = null, int chips = 1) =>
        Booted(options, chips).Send("43 00 C0, 41 00 84").Send(setup).Ms(150).Send("10, 08");

    /// <summary>An ADS1299 in RDATAC mode with a settled reference: 2000 SPS, and gain 24 on the electrodes, unless <paramref name="setup"/> says otherwise.</summary>
    public static Host Eeg(string setup = "", ChipOptions? options = null, int chips = 1) =>
        Booted(options ?? Ads1299, chips).Send("43 00 E0, 41 00 93, 45 08 60*8 00").Send(setup).Ms(150).Send("10, 08");

    /// <summary>A daisy chain of different parts, booted.</summary>
    public static Host Chain(params ChipPart[] parts) =>
        new Host
        {
            Bus = new([.. parts.Select(part => OutsideReference with { Part = part })], ChipWiring.DaisyChain),
        }.Boot();

    public static byte[] Bytes(string hex) =>
        [
            .. hex.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word.Split('*'))
                .SelectMany(parts =>
                    Enumerable.Repeat(
                        byte.Parse(parts[0], NumberStyles.HexNumber),
                        parts.Length > 1 ? int.Parse(parts[1]) : 1
                    )
                ),
        ];

    public static int[] Words(ReadOnlySpan<byte> bytes) =>
        [.. bytes.ToArray().Chunk(3).Select(word => (word[0] << 24 | word[1] << 16 | word[2] << 8) >> 8)];

    public static string Hex(byte[] bytes) => BitConverter.ToString(bytes).Replace('-', ' ');

    public Host Boot() => Ms(150).Send("06").Us(10).Send("11");

    public Host Ps(double ps)
    {
        Bus.AdvanceTo(Bus.NowPs + (long)Math.Round(ps));
        return this;
    }

    public Host Ns(double ns) => Ps(ns * 1e3);

    public Host Us(double us) => Ps(us * 1e6);

    public Host Ms(double ms) => Ps(ms * 1e9);

    public Host Tclk(double cycles) => Ps(cycles * TclkPs);

    public Host High(ChipPin pin, int chip = 0) => With(host => host.Bus.SetPin(pin, true, chip));

    public Host Low(ChipPin pin, int chip = 0) => With(host => host.Bus.SetPin(pin, false, chip));

    public Host At(SpiFormat format) => With(host => host.Format = format);

    public Host With(Action<Host> step)
    {
        step(this);
        return this;
    }

    /// <summary>Transfers, separated by commas, each from /CS low to high.</summary>
    public Host Send(string transfers, int chip = 0) =>
        With(_ =>
            Array.ForEach(
                transfers.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
                hex => Exchange(hex, chip)
            )
        );

    public byte[] Exchange(string hex, int chip = 0)
    {
        byte[] bytes = Bytes(hex);
        Bus.Exchange(bytes, bytes, Format, chip);
        return bytes;
    }

    public string Ask(string hex, int chip = 0) => Hex(Exchange(hex, chip));

    /// <summary>Clocks bytes, and leaves /CS alone.</summary>
    public string Shift(string hex)
    {
        byte[] bytes = Bytes(hex);
        Bus.Transfer(bytes, bytes, Format);
        return Hex(bytes);
    }

    public Host Clock(string hex) => With(host => host.Shift(hex));

    /// <summary>Bit-bangs ones and zeros in mode 1, and returns DOUT's.</summary>
    public string Bang(string bits, double highNs = 250, double lowNs = 250) =>
        string.Concat(
            bits.Select(bit =>
            {
                Ns(lowNs).High(ChipPin.Sclk).Bus.SetPin(ChipPin.Din, bit == '1');
                bool dout = Ns(highNs).Bus.ReadPin(ChipPin.Dout);
                Low(ChipPin.Sclk);
                return dout ? '1' : '0';
            })
        );

    public int Register(int address) => Exchange($"{0x20 + address:X2} 00 00")[2];

    public bool TryDrdy() => Bus.WaitForDrdy(Bus.NowPs + 1_000_000_000_000);

    public Host Drdy(int count = 1)
    {
        for (int i = 0; i < count; i++)
        {
            Assert.That(TryDrdy(), "DRDY should fall");
        }

        return this;
    }

    /// <summary>The next frame: the status word, then the channels, so that channel n has index n.</summary>
    public int[] Frame()
    {
        Span<byte> bytes = stackalloc byte[3 + (3 * Chip.ChannelCount)];
        Bus.WaitForDrdy(Bus.NowPs + 1_000_000_000_000);
        Bus.Exchange(bytes, bytes, Format);
        int[] words = Words(bytes);
        words[0] &= 0xFFFFFF;
        return words;
    }

    public int[][] Frames(int count) => [.. Enumerable.Range(0, count).Select(_ => Frame())];

    public Host Read(int frames = 1) => With(host => host.Frames(frames));

    /// <summary>The frame in which an earlier step has settled.</summary>
    public int[] Settled() => Frames(4)[^1];

    /// <summary>The codes of many conversions, by channel from 0, taken without any traffic.</summary>
    public double[][] Record(int count)
    {
        double[][] channels = [.. Enumerable.Range(0, Chip.ChannelCount).Select(_ => new double[count])];
        int taken = 0;
        void Take(Conversion conversion)
        {
            for (int channel = 0; channel < channels.Length; channel++)
            {
                channels[channel][taken] = conversion.Codes[channel];
            }

            taken++;
        }

        Chip.Converted += Take;
        while (taken < count && TryDrdy()) { }

        Chip.Converted -= Take;
        Assert.That(taken, Is.EqualTo(count));
        return channels;
    }
}
