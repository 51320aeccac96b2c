using System.Buffers.Binary;
using System.Text;
using EmgHil.BoardLink.Described;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Survey;

namespace EmgHil.UnitTests.Harness;

/// <summary>Streams written here, as firmware would write them, and the descriptions that a person would give them.</summary>
public sealed class FormatFinderTests
{
    private const double MicrovoltsPerCode = 0.04768372;

    private static readonly (string Expected, Func<int, int[], string> Write)[] Streams =
    [
        ("Text: counter 16, channels 8", (n, codes) => $"{n},{string.Join(',', codes)},\r\n"),
        ("Text: channel 2", (_, codes) => $"{codes[1]}\n"),
        ("Text: skip 1, channels 2; scale 1uV", (n, codes) =>
            $"{n * 0.002:F3} [{Microvolts(codes[0]):F2}, {Microvolts(codes[1]):F2}]\n"
        ),
        ("Text: channels 1; scale 0.5V; doubted", (_, codes) => $"{Microvolts(codes[0]) * 2e-6:F8}\n"),
        ("Text: channels 2 unsigned", (_, codes) => $"a:{codes[0] & 0xFFFFFF} b:{codes[1] & 0xFFFFFF}\n"),
        ("Text: status hex, channels 2 hex", (_, codes) =>
            $"C00000\t{codes[0] & 0xFFFFFF:X}\t{codes[1] & 0xFFFFFF:X}\n"
        ),
        ("Text: channel 2, channel 5; lines >b: >a:; offset 0 1000", (_, codes) =>
            $">b:{codes[1]}\n>state:ok\n>a:{codes[4] + 1000}\n"
        ),
        ("Text: channels 3; lines   ; after ID: 146\n", (_, codes) => $"{codes[0]}\n{codes[1]}\n{codes[2]}\n"),
        ("Text: channels 2; lines samples:", (_, codes) => $"LOFF P0\nsamples: [ {codes[0]}\n {codes[1]} ]\n"),
        ("Hex: status, channels 8; prefix [go]", (_, codes) => $"[go]{Convert.ToHexString(Bytes(Frame(codes)))}[on]\n"),
        ("Base64: status, channels 8", (_, codes) => $"{Convert.ToBase64String(Bytes(Frame(codes)))}\n"),
        ("Binary: status, channels 8", (_, codes) => Frame(codes)),
        ("Binary: channels 8; after ID: 146\n", (_, codes) => Frame(codes)[3..]),
        ("Binary: sync A0, counter u8, channels 8, skip 6, footer C0", (n, codes) =>
            $"\xA0{(char)(n % 256)}{Frame(codes)[3..]}\0\0\0\0\0\0\xC0"
        ),
        ("Binary: sync A5 5A, counter u16le, channels 2 i32le, checksum xor8 from 2", (n, codes) =>
            "\xA5\x5A" + WithXor(Little(n)[..2] + Little(codes[0]) + Little(codes[1]))
        ),
        ("Binary: sync 7E, skip 4, channels 1 i16le", (n, codes) =>
            "\x7E" + Little(n * 2003) + Little(codes[0] >> 8)[..2]
        ),
        ("Binary: channels 2 f32le, skip 2, footer 80 7F; scale 1mV", (_, codes) =>
            Float(Microvolts(codes[0]) / 1e3) + Float(Microvolts(codes[1]) / 1e3) + "\0\0\x80\x7F"
        ),
        ("Cobs: counter u8, channels 2 u16le; offset 32768", (n, codes) =>
            Cobs((char)(n % 256) + Little((codes[0] >> 8) + 32768)[..2] + Little((codes[1] >> 8) + 32768)[..2])
        ),
        ("Slip: status, channels 8", (_, codes) =>
            Frame(codes).Replace("\xDB", "\xDB\xDD").Replace("\xC0", "\xDB\xDC") + "\xC0"
        ),
        ("nothing", (_, codes) => $"{Math.Abs(codes[0]) + Math.Abs(codes[1])}\n"),
        ("nothing", (n, _) => $"frame {n}\n"),
    ];

    private static IEnumerable<int> Cases => Enumerable.Range(0, Streams.Length);

    [TestCaseSource(nameof(Cases))]
    public void A_stream_gets_its_description(int stream)
    {
        using var culture = new InvariantCulture();

        Assert.That(Describe(Streams[stream].Write), Is.EqualTo(Streams[stream].Expected));
    }

    [Test]
    public void A_packet_of_several_frames_is_a_repeat()
    {
        var packet = new StringBuilder();

        string found = Describe(
            (n, codes) =>
            {
                packet.Append(Frame(codes)[3..15]);
                if (n % 10 < 9)
                {
                    return "";
                }

                string whole = $"\xAA\x55{(char)(n / 10)}{packet}\r\n";
                packet.Clear();
                return whole;
            }
        );

        Assert.That(found, Is.EqualTo("Binary: sync AA 55, counter u8, repeat 10, channels 4, footer 0D 0A"));
    }

    [Test]
    public void Channels_that_are_switched_off_keep_their_places() =>
        Assert.That(Describe((_, codes) => Frame(codes), poweredChannels: 2), Is.EqualTo("Binary: status, channels 8"));

    private static string Describe(Func<int, int[], string> write, int poweredChannels = 8)
    {
        const long PeriodPs = 2_000_000_000;
        var noise = new Random(1);
        var survey = new FirmwareSurvey
        {
            Setup = new SeenRegisters(500, 0xC0, [.. Enumerable.Repeat(MicrovoltsPerCode, 8)], new byte[8]),
        };
        survey.Sent.Send("ID: 146\n"u8, 0);
        for (int n = 0; n < 600; n++)
        {
            int[] codes = new int[8];
            for (int channel = 0; channel < poweredChannels; channel++)
            {
                codes[channel] = (int)(1.6e6 * Math.Sin(n * (0.09 + (0.037 * channel)))) + noise.Next(-20, 20);
            }

            survey.Frames.Add(new ReadFrame((n + 1) * PeriodPs, 0xC00000, codes));
            survey.Sent.Send(Bytes(write(n, codes)), ((n + 1) * PeriodPs) + (PeriodPs / 2));
        }

        if (FormatFinder.Find(survey) is not { } found)
        {
            return "nothing";
        }

        WireFormat format = found.Format;
        var scale = ValueScale.Of(found, survey);
        string?[] parts =
        [
            $"{format.Encoding}: {string.Join(", ", format.Fields)}",
            format.LineStarts.Count == 0 ? null : $"lines {string.Join(' ', format.LineStarts)}",
            format.Prefix == "" ? null : $"prefix {format.Prefix}",
            format.After == "" ? null : $"after {format.After}",
            scale.Scale is null ? null : $"scale {scale.Scale}",
            scale.Offsets.Count == 0 ? null : $"offset {string.Join(' ', scale.Offsets)}",
            scale.Doubt is null ? null : "doubted",
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    private static double Microvolts(int code) => code * MicrovoltsPerCode;

    private static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text);

    private static string Frame(int[] codes) =>
        string.Concat(codes.Prepend(0xC00000).Select(word => string.Concat(Little(word)[..3].Reverse())));

    private static string Little(int value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, value);
        return Encoding.Latin1.GetString(bytes);
    }

    private static string Float(double value) => Little(BitConverter.SingleToInt32Bits((float)value));

    private static string WithXor(string bytes) => bytes + bytes.Aggregate((sum, value) => (char)(sum ^ value));

    private static string Cobs(string bytes) =>
        string.Concat(bytes.Split('\0').Select(block => (char)(block.Length + 1) + block)) + '\0';
}
