using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>A waveform generator that takes SCPI. Like a real one, it doubles its voltage unless told that the load is high, and ignores a trigger unless armed.</summary>
/// <param name="play">Takes each output's volts, and their rate.</param>
internal sealed partial class ScpiInstrument(Action<double[][], double> play)
{
    private static readonly string[] Arming =
    [
        "FUNC ARB",
        "FUNC:ARB emghil",
        "BURS:MODE TRIG",
        "BURS:NCYC 1",
        "BURS:STAT ON",
        "SOUR BUS",
        "VOLT:UNIT VPP",
        "VOLT:OFFS 0",
    ];

    private readonly Output[] _outputs = [new(), new()];
    private readonly Queue<string> _errors = new();
    private readonly List<byte> _received = [];
    private bool _isBigEndian;

    public int OutputCount { get; init; } = 2;

    public int MemoryPoints { get; init; } = 1_000_000;

    public bool IsAnyOutputOn => _outputs.Any(output => output.IsOn);

    /// <summary>Takes bytes in any pieces, and returns the replies.</summary>
    public byte[] Receive(ReadOnlySpan<byte> bytes)
    {
        var replies = new StringBuilder();
        _received.AddRange(bytes);
        while (_received.IndexOf((byte)'\n') is >= 0 and int end)
        {
            // A definite-length block: #, the count of digits, the count of bytes, and bytes that may be line feeds.
            int textEnd = _received.IndexOf((byte)'#', 0, end) is >= 0 and int mark ? mark : end,
                dataAt = end;
            if (textEnd < end)
            {
                dataAt = textEnd + 2 + _received[textEnd + 1] - '0';
                end = dataAt + int.Parse(Text(textEnd + 2, dataAt));
            }

            if (end >= _received.Count)
            {
                break;
            }

            replies.Append(Execute(Text(0, textEnd), [.. _received[dataAt..end]]) is { } reply ? reply + "\r\n" : "");
            _received.RemoveRange(0, end + 1);
        }

        return Encoding.ASCII.GetBytes(replies.ToString());
    }

    [GeneratedRegex(@"^(?:SOUR|OUTP|TRIG)(\d)[: ](.*)$")]
    private static partial Regex ForOutput();

    private string Text(int from, int to) => Encoding.ASCII.GetString([.. _received[from..to]]);

    private string? Execute(string command, byte[] data)
    {
        switch (command)
        {
            case "*IDN?":
                return "Simulated,Generator,0,1.0";
            case "SYST:ERR?":
                return _errors.TryDequeue(out string? error) ? error : "+0,\"No error\"";
            case "*CLS" or "*RST":
                return null;
            case "FORM:BORD NORM":
                _isBigEndian = true;
                return null;
            case "*TRG":
                play([.. _outputs.Select(output => output.Volts())], _outputs[0].RateHz);
                return null;
            case var _
                when ForOutput().Match(command) is { Success: true } match
                    && int.Parse(match.Groups[1].Value) is var number
                    && number <= OutputCount:
                return Set(_outputs[number - 1], match.Groups[2].Value, data);
            default:
                _errors.Enqueue("-113,\"Undefined header\"");
                return null;
        }
    }

    private string? Set(Output output, string setting, byte[] data)
    {
        output.Settings.Add(setting);
        switch (setting.Split(' '))
        {
            case ["DATA:VOL:FREE?"]:
                return $"+{MemoryPoints}";
            case ["DATA:ARB:DAC", "emghil,"]:
                output.Codes =
                [
                    .. data.Chunk(2)
                        .Select(pair =>
                            _isBigEndian
                                ? BinaryPrimitives.ReadInt16BigEndian(pair)
                                : BinaryPrimitives.ReadInt16LittleEndian(pair)
                        ),
                ];
                break;
            case ["FUNC:ARB:SRAT", string rate]:
                output.RateHz = double.Parse(rate);
                break;
            case ["VOLT", string volts]:
                output.PeakToPeakVolts = double.Parse(volts);
                break;
            case ["ON" or "OFF"]:
                output.IsOn = setting == "ON";
                break;
            case var _
                when !Arming.Contains(setting) && setting is not ("LOAD INF" or "DATA:VOL:CLE" or "FUNC:ARB:FILT NORM"):
                _errors.Enqueue("-113,\"Undefined header\"");
                break;
        }

        return null;
    }

    private sealed class Output
    {
        public HashSet<string> Settings { get; } = [];

        public short[] Codes { get; set; } = [];

        public double RateHz { get; set; } = 40_000;

        public double PeakToPeakVolts { get; set; } = 0.1;

        public bool IsOn { get; set; }

        public double[] Volts() =>
            IsOn && Settings.IsSupersetOf(Arming)
                ?
                [
                    .. Codes.Select(code =>
                        code / 32767.0 * PeakToPeakVolts * (Settings.Contains("LOAD INF") ? 0.5 : 1)
                    ),
                ]
                : [];
    }
}
