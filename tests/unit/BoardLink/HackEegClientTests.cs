using System.Text;
using System.Text.Json;
using EmgHil.BoardLink;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.HackEeg;
using EmgHil.BoardLink.Host;

namespace EmgHil.UnitTests.BoardLink;

public class HackEegClientTests
{
    [Test]
    public void Each_mode_streams_from_a_board_left_in_any_mode([Values] HackEegMode mode, [Values("text", "messagepack")] string leftIn)
    {
        using var link = new ScriptedLink();
        var board = new ScriptedHackEeg(link, leftIn);
        var client = new HackEegClient(link, mode, link.Time);

        client.Connect();
        AcquisitionFormat format = client.Configure(new AcquisitionSettings { SampleRateHz = 500, Gain = 6 });
        client.Start();
        client.Stop();

        List<(long, int, int)> frames = [];
        for (var block = new FrameBlock(capacity: 1); client.Read(block, TimeSpan.Zero);)
        {
            frames.Add((block.FirstConversion, block.Codes[0], block.Codes[7]));
        }

        Assert.That((client.Board.Name, format.SampleRateHz, board.Registers[1], board.Mode),
            Is.EqualTo(("HackEEG v0.3.0", 500.0, (byte)0x86, mode.ToString().ToLowerInvariant())));
        Assert.That(frames, Is.EqualTo(new (long, int, int)[] { (0, 10, -2), (1, 10, -2), (4, 10, -2), (5, 10, -2) }));
        Assert.That((client.Statistics.LostFrames, client.Statistics.SkippedBytes), Is.EqualTo((2L, 0L)));
    }

    [TestCase(0x3E, "ADS1299")]
    [TestCase(0x00, "does not answer")]
    [TestCase(0x49, "SPI mode 1")]
    [TestCase(0x90, "is an ADS1294, but the board says that it has 8 channels")]
    public void A_wrong_ID_is_explained(byte id, string message)
    {
        using var link = new ScriptedLink();
        new ScriptedHackEeg(link, "text").Registers[0] = id;
        var client = new HackEegClient(link, HackEegMode.Text, link.Time);
        client.Connect();

        Assert.That(() => client.Configure(new AcquisitionSettings()), Throws.TypeOf<BoardException>().With.Message.Contains(message));
    }

    /// <summary>Answers as firmware 0.3.0 does. Its stream is samples 0, 1, 4 and 5.</summary>
    private sealed class ScriptedHackEeg
    {
        private readonly ScriptedLink _link;

        public ScriptedHackEeg(ScriptedLink link, string mode)
        {
            (_link, Mode) = (link, mode);
            link.Deliver("Ready\r\n");
            link.OnWrite = bytes =>
            {
                bool readsText = Mode == "text";
                Array.ForEach(Encoding.ASCII.GetString(bytes).Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Answer(line, readsText));
            };
        }

        public byte[] Registers { get; } = [0x92, .. new byte[25]];

        public string Mode { get; private set; }

        private void Answer(string line, bool readsText)
        {
            if (line.StartsWith('{') == readsText)
            {
                _link.Deliver(readsText ? "406 Error: Unrecognized command.\r\n\r\n" : "{\"STATUS_CODE\":400,\"STATUS_TEXT\":\"Bad Request\"}\r\n");
                return;
            }

            (string command, int[] arguments) = readsText
                ? (line.Split(' ')[0], [.. line.Split(' ')[1..].Select(word => Convert.ToInt32(word, 16))]) : FromJson(line);
            Mode = command is "text" or "jsonlines" or "messagepack" ? command : Mode;
            if (command == "wreg")
            {
                Registers[arguments[0]] = (byte)arguments[1];
            }

            string data = command switch
            {
                "rreg" => $",\"DATA\":{Registers[arguments[0]]}",
                "status" => ",\"DATA\":{\"driver_version\":\"v0.3.0\",\"board_name\":\"HackEEG\",\"max_channels\":8}",
                _ => "",
            };
            _link.Deliver(Mode != "text" ? $"{{\"STATUS_CODE\":200,\"STATUS_TEXT\":\"Ok\"{data}}}\r\n"
                : command == "rreg" ? $"200 Ok (Read Register {arguments[0]:X2}) \r\n{Registers[arguments[0]]:X2}\r\n\r\n"
                : "200 Ok\r\n");
            Array.ForEach<byte>(command == "rdatac" ? [0, 1, 4, 5] : [], SendSample);
        }

        private static (string, int[]) FromJson(string line)
        {
            JsonElement json = JsonElement.Parse(line);
            return (json.GetProperty("COMMAND").GetString()!, json.TryGetProperty("PARAMETERS", out JsonElement list) ? list.Deserialize<int[]>()! : []);
        }

        private void SendSample(byte number)
        {
            byte[] record = [1, 2, 3, 4, number, 0, 0, 0, 0xC0, 0, 0, 0, 0, 10, .. new byte[18], 0xFF, 0xFF, 0xFE];
            _link.Deliver(Mode switch
            {
                "text" => Convert.ToBase64String(record) + "\r\n",
                "jsonlines" => $"{{\"C\":200,\"D\":\"{Convert.ToBase64String(record)}\"}}\n",
                _ => Encoding.Latin1.GetString([0x82, 0xA1, 0x43, 0xCC, 0xC8, 0xA1, 0x44, 0xC4, 0x23, .. record]),
            });
        }
    }
}
