using System.Globalization;
using System.Text;
using EmgHil.Ads1298Emulator;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Scenarios;

namespace EmgHil.PropertyTests.Harness;

/// <summary>How a <see cref="PlainBoard"/> writes a frame.</summary>
internal enum PlainFormat
{
    /// <summary>A sync word, a counter, the chip's frame and a CRC.</summary>
    Guarded,

    /// <summary>The chip's frame as it is.</summary>
    Raw,

    /// <summary>The top 16 bits of each code, after a sync word.</summary>
    Short,

    /// <summary>A line of codes.</summary>
    Codes,

    /// <summary>A line of volts with seven decimals.</summary>
    Volts,

    /// <summary>A line of millivolts with five significant digits, as printf's %g gives.</summary>
    Millivolts,

    /// <summary>Nothing that a host decodes.</summary>
    None,
}

/// <summary>Does what a simple sketch does: sets one ADS1298 up, and then sends each frame. It shares no code with the driver.</summary>
internal sealed class PlainBoard(Ads1298Bus bus, ChipSection chip, PlainFormat format, Sabotage? sabotage)
    : ISimulatedBoard
{
    private static readonly SpiFormat Commands = new(2e6, 1);
    private static readonly SpiFormat Frames = new(8e6, 1);

    private readonly byte[] _frame = new byte[27];
    private long? _originPs;
    private long _fallsSeen;
    private int _toMiss;

    public long NowPs => bus.NowPs;

    public FirmwareIdentity Identity => new("plain", "a test's board", [], HasSetup: true);

    public bool IsReadyForInput { get; private set; }

    public static string Describe(PlainFormat format) =>
        format switch
        {
            PlainFormat.Guarded => "{ binary: [sync A5 5A, counter u32le, status, channels 8, checksum crc32 le] }",
            PlainFormat.Raw => "{ binary: [status, channels 8] }",
            PlainFormat.Short => "{ binary: [sync A5 5A C3, channels 8 i16be] }",
            PlainFormat.Codes => "{ text: [channels 8] }",
            PlainFormat.Volts => "{ text: [channels 8], scale: 1V }",
            PlainFormat.Millivolts => "{ text: [channels 8], scale: 1mV }",
            _ => "none",
        };

    public static int[] CodesOf(ReadOnlySpan<byte> words) =>
        [.. words.ToArray().Chunk(3).Select(word => ((sbyte)word[0] << 16) | (word[1] << 8) | word[2])];

    public static byte[] BytesOf(int[] codes) =>
        [.. codes.SelectMany(code => new[] { (byte)(code >> 16), (byte)(code >> 8), (byte)code })];

    public void Receive(ReadOnlySpan<byte> bytes) { }

    public void MissDrdy(int count) => _toMiss += count;

    public void RunUntil(long timePs, IWire wire)
    {
        if (!IsReadyForInput)
        {
            SetUp();
        }

        while (NowPs < timePs && (bus.DrdyFallCount != _fallsSeen || bus.WaitForDrdy(timePs)))
        {
            _fallsSeen = bus.DrdyFallCount;
            _originPs ??= NowPs;
            double seconds = (NowPs - _originPs.Value) / 1e12;
            bool isMissed = _toMiss > 0;
            _toMiss -= isMissed ? 1 : 0;
            if (isMissed || (format == PlainFormat.None && sabotage?.Holds(seconds) == true))
            {
                continue;
            }

            Array.Clear(_frame);
            bus.Exchange(_frame, _frame, Frames);
            int[] codes = CodesOf(_frame.AsSpan(3));
            if (format == PlainFormat.None || sabotage?.Apply(codes, seconds) != false)
            {
                wire.Send(Encode(codes), NowPs);
            }
        }
    }

    public void Dispose() { }

    private static byte[] Line(IEnumerable<double> values, string style) =>
        Encoding.ASCII.GetBytes(
            string.Join(',', values.Select(value => value.ToString(style, CultureInfo.InvariantCulture))) + "\n"
        );

    private static byte[] WithCrc32(byte[] bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
            }
        }

        return [.. bytes, .. BitConverter.GetBytes(~crc)];
    }

    // Register values are from the datasheet's section 9.6.1.
    private void SetUp()
    {
        int rateCode = chip.RateHz == 250 ? 0x06 : 0x80 | int.Log2(32000 / chip.RateHz);
        int gainCode = Array.IndexOf([6, 1, 2, 3, 4, 8, 12], chip.Gain);
        bus.Sleep(TimeSpan.FromMilliseconds(200));
        Send(0x06);
        Send(0x11);
        Send(0x41, 0, (byte)rateCode);
        Send(0x43, 0, 0xC0);
        Send([0x45, 7, .. Enumerable.Repeat((byte)(gainCode << 4), 8)]);
        bus.Sleep(TimeSpan.FromMilliseconds(160));
        Send(0x10);
        Send(0x08);
        IsReadyForInput = true;
    }

    private void Send(params byte[] bytes)
    {
        bus.Exchange(bytes, [], Commands);
        bus.Sleep(TimeSpan.FromMicroseconds(20));
    }

    private byte[] Encode(int[] codes)
    {
        double voltsPerCode = 2.4 / chip.Gain / 8388607;
        return format switch
        {
            PlainFormat.Guarded => WithCrc32([
                0xA5,
                0x5A,
                .. BitConverter.GetBytes((uint)_fallsSeen),
                .. _frame[..3],
                .. BytesOf(codes),
            ]),
            PlainFormat.Short =>
            [
                0xA5,
                0x5A,
                0xC3,
                .. codes.SelectMany(code => new[] { (byte)(code >> 16), (byte)(code >> 8) }),
            ],
            PlainFormat.Codes => Line(codes.Select(code => (double)code), "0"),
            PlainFormat.Volts => Line(codes.Select(code => code * voltsPerCode), "0.0000000"),
            PlainFormat.Millivolts => Line(codes.Select(code => code * voltsPerCode * 1e3), "g5"),
            _ => [.. _frame[..3], .. BytesOf(codes)],
        };
    }
}
