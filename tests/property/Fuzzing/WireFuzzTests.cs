using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.HackEeg;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;
using EmgHil.IntegrationTests.HilRunner.Link;
using EmgHil.UnitTests.BoardLink;

namespace EmgHil.PropertyTests.Fuzzing;

/// <summary>Damages what passes between a host and a board, in virtual time.</summary>
public sealed class WireFuzzTests
{
    private static readonly (WireEncoding Encoding, string Fields, string Record)[] Described =
    [
        (
            WireEncoding.Binary,
            "sync A5 5?,counter u16le,status,channels 2 i16be,skip 1,footer 0D",
            "\u00A5\u005A\u0001\0\u00C0\0\0abcde\r"
        ),
        (WireEncoding.Binary, "sync AA,counter u8 frames,repeat 2,channels 1 f32le", "\u00AA\u0002\0\0zD\0\0zD"),
        (
            WireEncoding.Binary,
            "channels 3,checksum crc 16 1021 init FFFF reflected xor FFFF be from 0",
            "123456789\u0090\u006E"
        ),
        (WireEncoding.Hex, "status,channels 2,checksum xor8 from 3", "C00000 000001 000003 02\r\n"),
        (WireEncoding.Base64, "counter u32le,status,channels 1", "AQAAAMAAAAAAAQ==\n"),
        (WireEncoding.Text, "counter 32,skip 1,status,channels 2", "7, 0.004, C00000, a:5, -6.5e1\r\n"),
        (WireEncoding.Text, "counter 8 hex,repeat 2,channels 1 hex,channels 1 unsigned", "1F;FFFFFF;16777215;1;2\n"),
    ];

    [Test]
    public void What_a_board_sends([Values("native", "cyton")] string protocol) =>
        Fuzzer.Run(quickCases: 40, (mutator, _) =>
        {
            using var bench = new VirtualBench(protocol, tamper: board => new WatchedBoard(board)
            {
                ToHost = Garbler(mutator, protocol),
            });
            Acquire(bench.Client);
        });

    [Test]
    public void What_a_host_sends([Values("native", "cyton")] string protocol) =>
        Fuzzer.Run(quickCases: 40, (mutator, _) =>
        {
            Func<byte[], byte[]> garble = Garbler(mutator, protocol);
            using var bench = new VirtualBench(protocol, tamper: board => new WatchedBoard(board)
            {
                FromHost = bytes => garble(bytes),
            });
            Acquire(bench.Client);

            // Whatever the board was told, the next host can use it, once it has done all that: a hundred resets take their time.
            bench.Simulation.RunUntil(bench.Board.NowPs);
            garble = bytes => bytes;
            bench.Client.Connect();
            bench.Client.Configure(new AcquisitionSettings { SampleRateHz = 500 });
            bench.Client.Start();
            if (bench.Read(seconds: 0.1).Count == 0)
            {
                throw new InvalidOperationException("The board no longer streams.");
            }
        });

    [Test]
    public void What_a_HackEEG_sends() => Fuzzer.Run(quickCases: 300, (mutator, folder) =>
        {
            using var link = new ScriptedLink
            {
                Damage = Garbler(mutator, "hackeeg"),
                ChunkSize = () => mutator.Next(1, 200),
            };
            _ = new ScriptedHackEeg(link, mutator.Pick(["text", "messagepack"]));
            Acquire(new HackEegClient(link, mutator.Pick(Enum.GetValues<HackEegMode>()), link.Time));
        });

    [Test]
    public void A_described_format_and_its_records() => Fuzzer.Run(quickCases: 200, (mutator, folder) =>
        {
            (WireEncoding encoding, string fields, string record) = mutator.Pick(Described);
            var format = new WireFormat(encoding, (mutator.OneIn(2) ? fields : mutator.Damage(fields)).Split(','))
            {
                MicrovoltsPerCount = mutator.OneIn(2) ? 1 : null,
            };
            folder.Write("fields.txt", string.Join('\n', format.Fields));
            using var link = new ScriptedLink
            {
                Damage = Garbler(mutator, "described"),
                ChunkSize = () => mutator.Next(1, 200),
            };
            DescribedClient client;
            try
            {
                client = new DescribedClient(link, format, link.Time);
            }
            catch (Exception error) when (IsRefusal(error))
            {
                return;
            }

            Acquire(client, onStart: () => Enumerable.Repeat(record, 40).ToList().ForEach(link.Deliver));
        });

    // The runtime throws ArgumentException too, and explains nothing.
    private static bool IsRefusal(Exception error) =>
        error is BoardException or FieldException
        || (
            error.GetType() == typeof(ArgumentException) && error.Source == typeof(BoardClient).Assembly.GetName().Name
        );

    /// <summary>A native packet mostly gets a right CRC again, or the CRC would be all that is tested.</summary>
    private static Func<byte[], byte[]> Garbler(Mutator mutator, string protocol)
    {
        int rarity = 2 << mutator.Next(5);
        return bytes =>
            !mutator.OneIn(rarity) ? bytes
            : protocol != "native" || bytes.Length < Packet.Overhead || mutator.OneIn(4) ? mutator.Damage(bytes)
            : Packet.Build(
                mutator.OneIn(8)
                    ? mutator.Pick(Enum.GetValues<PacketType>()) | (Packet.TypeOf(bytes) & PacketType.Reply)
                    : Packet.TypeOf(bytes),
                [.. DamagePayload(mutator, Packet.PayloadOf(bytes).ToArray()).Take(Packet.LongestPayload)]
            );
    }

    private static byte[] DamagePayload(Mutator mutator, byte[] payload)
    {
        if (payload.Length < 2 || mutator.OneIn(2))
        {
            return mutator.Damage(payload);
        }

        payload[mutator.Next(1, Math.Min(payload.Length, 24))] = mutator.Pick<byte>([
            0,
            1,
            2,
            4,
            26,
            0x7F,
            0x80,
            0xFF,
            (byte)mutator.Next(256),
        ]);
        return payload;
    }

    private static void Acquire(BoardClient client, Action? onStart = null)
    {
        try
        {
            client.Connect();
            client.Configure(new AcquisitionSettings { SampleRateHz = 500, LeadOff = LeadOffDetection.Dc });
            client.Start();
            onStart?.Invoke();
            var block = new FrameBlock();
            for (int reads = 0; reads < 50; reads++)
            {
                bool hasFrames = client.Read(block, TimeSpan.FromMilliseconds(10));
                for (int channel = 0; hasFrames && channel < block.ChannelCount; channel++)
                {
                    block.CopyMicrovolts(channel, new double[block.Count]);
                    block.LeadOff(block.Count - 1, channel);
                }
            }

            client.Stop();
        }
        catch (Exception error) when (IsRefusal(error))
        {
            // Giving up with a reason is right.
        }
    }
}
