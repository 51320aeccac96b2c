using System.Collections.Immutable;
using System.Text;
using System.Text.RegularExpressions;
using EmgHil.BoardLink.Described;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Procedures.Survey;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Starter;

/// <summary>What is believed of a board so far, and the scenario that says it.</summary>
internal sealed record ScenarioDraft(FoundFirmware Firmware, string Part)
{
    private static readonly string[] Muscles =
    [
        "tibialis-anterior",
        "gastrocnemius-medialis",
        "soleus",
        "rectus-femoris",
        "vastus-lateralis",
        "biceps-femoris",
        "vastus-medialis",
        "semitendinosus",
    ];

    /// <summary>By the chip's line.</summary>
    public ImmutableDictionary<string, string> Pins { get; init; } = [];

    /// <summary>Under <c>chip</c>, beside the part: each a key and its value.</summary>
    public ImmutableList<string> Chip { get; init; } = [];

    public string? Serial { get; init; }

    public string ProtocolName { get; init; } = ProtocolSection.None;

    public WireFormat? Format { get; init; }

    public ValueScale? Scale { get; init; }

    public string? StartCommand { get; init; }

    public int Channels { get; init; } = 2;

    /// <summary>Null for the usual length.</summary>
    public double? Seconds { get; init; }

    /// <summary>What the user should check. It stands at the top of the scenario.</summary>
    public ImmutableList<string> Doubts { get; init; } = [];

    public string PinsText =>
        string.Join(
            ", ",
            ChipLine.All.Where(line => Pins.ContainsKey(line.Name)).Select(line => $"{line.Name}: {Pins[line.Name]}")
        );

    public string ChipText => string.Join(", ", Chip.Prepend($"part: {Part}"));

    public string ProtocolText =>
        ProtocolKeys().ToArray() is [_, ..] keys ? $"{{ {string.Join(", ", keys)} }}" : ProtocolName;

    public ScenarioDraft WithPin(string line, string pin) =>
        this with
        {
            Pins = Pins.RemoveRange(Pins.Where(wire => wire.Value == pin).Select(wire => wire.Key)).SetItem(line, pin),
        };

    public ScenarioDraft Doubting(string doubt) => this with { Doubts = Doubts.Add(doubt) };

    public ScenarioSection Bind(string file) =>
        SectionBinder.Bind<ScenarioSection>(YamlTree.Parse(Text(Firmware.Path), file), "scenario");

    /// <param name="firmwarePath">As the scenario is to name it.</param>
    public string Text(string firmwarePath)
    {
        string?[] board =
        [
            $"firmware: {Quoted(firmwarePath, isBytes: false)}",
            Firmware.Main is null ? null : $"main: {Quoted(Firmware.Main, isBytes: false)}",
            Firmware.Mcu is null ? null : $"mcu: {Firmware.Mcu}",
            Firmware.CrystalHz is null ? null : $"crystal: {Firmware.CrystalHz / 1e6}MHz",
            $"pins: {{ {PinsText} }}",
            Serial is null ? null : $"serial: {Serial}",
            $"protocol: {ProtocolText}",
        ];
        return Template.Fill(
            "firmware.yaml",
            new()
            {
                ["DOUBTS"] = string.Concat(
                    Doubts.Select(doubt => $"# Check: {Regex.Replace(doubt, @"[\p{C}\u2028\u2029]+", " ")}\n")
                ),
                ["MUSCLES"] = string.Join(", ", Muscles.Take(Channels)),
                ["ACTIVITY"] = Seconds is { } seconds ? $"walk {seconds:0.###}s" : "rest 1s, walk 4s",
                ["CHIP"] = ChipText,
                ["BOARD"] = string.Join('\n', board.OfType<string>().Select(line => $"  {line}")),
            }
        );
    }

    private static string Quoted(string text, bool isBytes = true)
    {
        var quoted = new StringBuilder("\"");
        foreach (char letter in text)
        {
            quoted.Append(
                letter switch
                {
                    '\n' => @"\n",
                    '\r' => @"\r",
                    '"' or '\\' => $@"\{letter}",
                    _ when char.IsControl(letter) || (isBytes && letter > '~') => $@"\x{(int)letter:X2}",
                    _ => $"{letter}",
                }
            );
        }

        return quoted.Append('"').ToString();
    }

    private IEnumerable<string> ProtocolKeys()
    {
        if (Format is not null)
        {
            yield return $"{Format.Encoding.ToString().ToLowerInvariant()}: [{string.Join(", ", Format.Fields)}]";
            if (Format.LineStarts.Count > 0)
            {
                yield return $"lines: [{string.Join(", ", Format.LineStarts.Select(start => Quoted(start == "" ? ProtocolSection.AnyLine : start)))}]";
            }

            (string Key, string Text)[] texts =
            [
                ("prefix", Format.Prefix),
                ("suffix", Format.Suffix),
                ("after", Format.After),
            ];
            foreach ((string key, string text) in texts.Where(each => each.Text.Length > 0))
            {
                yield return $"{key}: {Quoted(text)}";
            }
        }
        else if (StartCommand is not null)
        {
            yield return $"name: {ProtocolName}";
        }

        if (Scale?.Scale is { } scale)
        {
            yield return $"scale: {scale}";
        }

        if (Scale?.Offsets is [_, ..] offsets)
        {
            string list = string.Join(", ", offsets.Select(offset => $"{offset:0.############}"));
            yield return offsets.Count == 1 ? $"offset: {list}" : $"offset: [{list}]";
        }

        if (StartCommand is not null)
        {
            yield return $"start: {Quoted(StartCommand)}";
        }
    }
}
