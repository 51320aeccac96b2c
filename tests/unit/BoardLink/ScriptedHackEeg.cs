using System.Text;
using System.Text.Json;

namespace EmgHil.UnitTests.BoardLink;

/// <summary>Answers as firmware 0.3.0 does. Its stream is samples 0, 1, 4 and 5.</summary>
internal sealed class ScriptedHackEeg
{
    private readonly ScriptedLink _link;

    public ScriptedHackEeg(ScriptedLink link, string mode)
    {
        (_link, Mode) = (link, mode);
        link.Deliver("Ready\r\n");
        link.OnWrite = bytes =>
        {
            bool readsText = Mode == "text";
            Array.ForEach(Encoding.ASCII.GetString(bytes).Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
                Answer(line, readsText)
            );
        };
    }

    public byte[] Registers { get; } = [0x92, .. new byte[25]];

    public string Mode { get; private set; }

    private void Answer(string line, bool readsText)
    {
        if (line.StartsWith('{') == readsText)
        {
            _link.Deliver(
                readsText
                    ? "406 Error: Unrecognized command.\r\n\r\n"
                    : "{\"STATUS_CODE\":400,\"STATUS_TEXT\":\"Bad Request\"}\r\n"
            );
            return;
        }

        (string command, int[] arguments) = readsText
            ? (line.Split(' ')[0], [.. line.Split(' ')[1..].Select(word => Convert.ToInt32(word, 16))])
            : FromJson(line);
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
        _link.Deliver(
            Mode != "text" ? $"{{\"STATUS_CODE\":200,\"STATUS_TEXT\":\"Ok\"{data}}}\r\n"
            : command == "rreg" ? $"200 Ok (Read Register {arguments[0]:X2}) \r\n{Registers[arguments[0]]:X2}\r\n\r\n"
            : "200 Ok\r\n"
        );
        Array.ForEach<byte>(command == "rdatac" ? [0, 1, 4, 5] : [], SendSample);
    }

    private static (string, int[]) FromJson(string line)
    {
        JsonElement json = JsonElement.Parse(line);
        return (
            json.GetProperty("COMMAND").GetString()!,
            json.TryGetProperty("PARAMETERS", out JsonElement list) ? list.Deserialize<int[]>()! : []
        );
    }

    private void SendSample(byte number)
    {
        byte[] record = [1, 2, 3, 4, number, 0, 0, 0, 0xC0, 0, 0, 0, 0, 10, .. new byte[18], 0xFF, 0xFF, 0xFE];
        _link.Deliver(
            Mode switch
            {
                "text" => Convert.ToBase64String(record) + "\r\n",
                "jsonlines" => $"{{\"C\":200,\"D\":\"{Convert.ToBase64String(record)}\"}}\n",
                _ => Encoding.Latin1.GetString([0x82, 0xA1, 0x43, 0xCC, 0xC8, 0xA1, 0x44, 0xC4, 0x23, .. record]),
            }
        );
    }
}
