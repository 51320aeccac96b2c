using System.Text;
using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Scenarios;

namespace EmgHil.IntegrationTests.HilRunner.Link;

/// <summary>Every byte on the wire, so that any change of a format shows as a diff.</summary>
public class TranscriptTests
{
    [Test]
    public Task A_session_is_the_approved_bytes([Values("native", "cyton")] string protocol)
    {
        var transcript = new StringBuilder();
        using var bench = new VirtualBench(protocol, tamper: board => new WatchedBoard(board)
        {
            FromHost = bytes => Note('>', bytes),
            ToHost = bytes => Note('<', bytes),
        });
        bench.Bus.Chip.SetInput(1, 1e-3);
        bench.Bus.Chip.SetInput(2, -1);
        bench.Client.Connect();
        bench.Client.Configure(
            new AcquisitionSettings
            {
                SampleRateHz = 1000,
                LeadOff = LeadOffDetection.Dc,
                ActiveChannels = [0, 1],
            }
        );
        bench.Client.Start();
        bench.Read(seconds: 0.008);
        bench.Client.Stop();
        foreach (
            string command in protocol == "cyton"
                ? ["D", "V", "~~", "~9", "d", "x1X", "x10601100", "z101Z", "-", "0", "3#", "<", ">", "?", "x1"]
                : (string[])[]
        )
        {
            bench.Say(command, seconds: 1.01);
        }

        return Golden.Verify($"wire-{protocol}", transcript.ToString());

        byte[] Note(char direction, byte[] bytes)
        {
            bool isText = bytes.All(value => value is (>= 32 and < 127) or 10);
            transcript.Append(
                $"{direction} {(isText ? $"\"{Encoding.ASCII.GetString(bytes).Replace("\n", "\\n")}\"" : BitConverter.ToString(bytes).Replace('-', ' '))}\n"
            );
            return bytes;
        }
    }

    [Test]
    public void The_board_answers_the_specifications_examples_as_printed()
    {
        string[] lines =
        [
            .. File.ReadLines(Repository.PathOf("docs/native-protocol.md"))
                .Where(line =>
                    line.StartsWith("> A5", StringComparison.Ordinal)
                    || line.StartsWith("< A5", StringComparison.Ordinal)
                ),
        ];
        byte[][] packets = [.. lines.Select(line => Convert.FromHexString(line[1..].Replace(" ", "")))];
        using var bench = new VirtualBench(chip: new ChipSection { Part = "ADS1294" });

        Assert.That(Hear([], seconds: 1.1), Is.EqualTo(packets[^1]), "EVENT");
        foreach (
            int command in Enumerable
                .Range(0, lines.Length)
                .Where(i => lines[i][0] == '>' && packets[i][1] is not (1 or 6))
        )
        {
            // The replies to HELLO and STOP tell of the example's own board and stream.
            Assert.That(Hear(packets[command], seconds: 0.001), Is.EqualTo(packets[command + 1]), lines[command]);
        }

        Assert.That(lines, Has.Length.EqualTo(17));

        byte[] Hear(byte[] command, double seconds) =>
            Encoding.Latin1.GetBytes(bench.Say(Encoding.Latin1.GetString(command), seconds));
    }
}
