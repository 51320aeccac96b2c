using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Cyton;
using EmgHil.BoardLink.Described;
using EmgHil.BoardLink.HackEeg;
using EmgHil.BoardLink.Host;
using EmgHil.BoardLink.Native;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

/// <summary>What the board speaks: a protocol by name, or a format that the user describes.</summary>
internal sealed record ProtocolSection : Section
{
    public const string Native = "native",
        Cyton = "cyton",
        None = "none";

    /// <summary>Under <c>lines</c>, a line that may start with anything.</summary>
    public const string AnyLine = "*";

    private static readonly Dictionary<string, HackEegMode> HackEegModes = new()
    {
        ["hackeeg"] = HackEegMode.MessagePack,
        ["hackeeg-text"] = HackEegMode.Text,
        ["hackeeg-jsonlines"] = HackEegMode.JsonLines,
        ["hackeeg-messagepack"] = HackEegMode.MessagePack,
    };

    public static IEnumerable<string> Names => [Native, Cyton, .. HackEegModes.Keys];

    public static IEnumerable<string> NamesAndNone => [.. Names, None];

    [Key(
        "A built-in protocol; hackeeg means hackeeg-messagepack. With none, firmware is judged from the chip's side alone. Default: native.",
        Choices = nameof(NamesAndNone),
        Shorthand = true
    )]
    public string Name { get; init; } = Native;

    [Key("The fields of a binary record, such as [sync A0, counter u8, status, channels 8, checksum crc16-modbus le].")]
    public IReadOnlyList<Word>? Binary { get; init; }

    [Key("The fields of a binary record that is sent as one line of hex digits.")]
    public IReadOnlyList<Word>? Hex { get; init; }

    [Key("The fields of a binary record that is sent as one line of base64.")]
    public IReadOnlyList<Word>? Base64 { get; init; }

    [Key("The fields of a binary record that is sent as one COBS packet, ended by a zero.")]
    public IReadOnlyList<Word>? Cobs { get; init; }

    [Key("The fields of a binary record that is sent as one SLIP packet, ended by C0h.")]
    public IReadOnlyList<Word>? Slip { get; init; }

    [Key("The columns of a line of numbers, such as [counter 32, status hex, channels 8 decimal].")]
    public IReadOnlyList<Word>? Text { get; init; }

    [Key(
        "For a text record of several lines, what each starts with, such as ['>ecg:', '>resp:']; other lines are ignored. Default: a record is one line, or one 'label:value' line for each column."
    )]
    public IReadOnlyList<string> Lines { get; init; } = [];

    [Key("What each line starts with. Default: nothing.")]
    public string Prefix { get; init; } = "";

    [Key("What each line ends with, before its line end. Default: nothing.")]
    public string Suffix { get; init; } = "";

    [Key(
        "The end of a banner, before which nothing is data. Default: banners are skipped because they are not records."
    )]
    public string After { get; init; } = "";

    [Key(
        "What a channel value of 1 stands for, such as 1V or 0.5uV. Default: values are the chip's codes.",
        Min = 1e-6
    )]
    public Voltage? Scale { get; init; }

    [Key(
        "The channel value that stands for 0 V, such as 8388608: one for all channels, or one for each. It is taken off before the scale. Default: 0.",
        Min = -1e12,
        Max = 1e12
    )]
    public IReadOnlyList<double> Offset { get; init; } = [];

    [Key("How long to wait for the board before the first command. Default: 0.", Min = 0, Max = 60)]
    public Duration BootTime { get; init; }

    [Key(
        "The commands that start the stream, sent 50 ms apart; in double quotes, \\n is a line feed and \\x01 a byte. Default: the board streams by itself."
    )]
    public IReadOnlyList<string> Start { get; init; } = [];

    [Key("The commands that stop the stream. Default: none.")]
    public IReadOnlyList<string> Stop { get; init; } = [];

    public bool IsNone => Name == None;

    public bool IsDescribed => Layouts.Any();

    /// <summary>Whether the board sends decisions of its own.</summary>
    public bool HasDecision => IsDescribed && new RecordLayout(Describe()).HasDecision;

    /// <summary>Whether it sends those, and no samples.</summary>
    public bool HasOnlyDecisions => IsDescribed && new RecordLayout(Describe()).Channels.Count == 0;

    /// <summary>The protocol's name, or "described".</summary>
    public string Title => IsDescribed ? "described" : Name;

    private IEnumerable<(string Key, WireEncoding Encoding, IReadOnlyList<Word> Fields)> Layouts =>
        from layout in new[]
        {
            (WireEncoding.Binary, Binary),
            (WireEncoding.Hex, Hex),
            (WireEncoding.Base64, Base64),
            (WireEncoding.Cobs, Cobs),
            (WireEncoding.Slip, Slip),
            (WireEncoding.Text, Text),
        }
        where layout.Item2 is not null
        select (layout.Item1.ToString(), layout.Item1, layout.Item2);

    /// <summary>With 'channel N' fields, the input that each of the host's channels is, from 0 through all chips. Otherwise empty.</summary>
    public IReadOnlyList<int> ChosenInputs() => IsDescribed ? new RecordLayout(Describe()).ChosenInputs : [];

    /// <summary>For a --protocol flag.</summary>
    public static ProtocolSection Named(string text, Place place) =>
        new() { Name = Spelling.Match(text, Names, "protocol", place), Place = place };

    /// <param name="stream">The link to the board.</param>
    /// <param name="time">The clock that the stream's timeouts follow.</param>
    /// <param name="assumed">The board's clock, supply and reference, for protocols in which it does not tell them.</param>
    public BoardClient CreateClient(Stream stream, TimeProvider time, BoardInfo? assumed = null) =>
        Name switch
        {
            _ when HasOnlyDecisions => throw new InputException(
                Place,
                "this needs samples, and the record has no channels. Only emghil run with 'firmware' can judge decisions alone. Send and describe at least one channel."
            ),
            _ when IsDescribed => new DescribedClient(stream, Describe(), time, assumed),
            None => throw Error(
                nameof(Name),
                "with the protocol none, nothing can be read from the board. Name or describe its protocol."
            ),
            Native => new NativeClient(stream, time),
            Cyton => new CytonClient(stream, time) { IsAds1299 = assumed is { IsAds1299: true } },
            _ => new HackEegClient(stream, HackEegModes[Name], time, assumed),
        };

    public override void Validate()
    {
        string[] kinds = [.. Layouts.Select(layout => layout.Key).Concat(Has(nameof(Name)) ? [nameof(Name)] : [])];
        if (kinds.Length > 1)
        {
            throw Error(
                kinds[1],
                "a protocol has just one of the keys name, binary, hex, base64, cobs, slip and text. Keep one."
            );
        }

        if (IsDescribed)
        {
            ValidateDescription();
        }
        else if (
            KeyPlaces.Keys.FirstOrDefault(key => key != nameof(Name) && !(IsNone && key == nameof(Start))) is { } stray
        )
        {
            throw Error(
                stray,
                "this key belongs to a format of your own. Describe its fields with binary, hex, base64, cobs, slip or text, or remove the key."
            );
        }
    }

    public WireFormat Describe() =>
        new(Layouts.First().Encoding, [.. Layouts.First().Fields.Select(field => field.Text)])
        {
            Prefix = Prefix,
            Suffix = Suffix,
            After = After,
            LineStarts = [.. Lines.Select(start => start == AnyLine ? "" : start)],
            OffsetCounts = Offset,
            MicrovoltsPerCount = Scale?.Microvolts,
            BootTime = TimeSpan.FromSeconds(BootTime.Seconds),
            StartCommands = Start,
            StopCommands = Stop,
        };

    private void ValidateDescription()
    {
        (string key, WireEncoding encoding, IReadOnlyList<Word> fields) = Layouts.First();
        foreach (Word field in fields)
        {
            try
            {
                Field.Parse(field.Text, encoding == WireEncoding.Text);
            }
            catch (FieldException error)
            {
                throw new InputException(
                    field.Place,
                    error.Unknown is var (word, valid, what) ? Spelling.Unknown(word, valid, what) : error.Message
                );
            }
        }

        try
        {
            _ = new RecordLayout(Describe());
        }
        catch (ArgumentException error)
        {
            throw Error(key, error.Message);
        }

        if (encoding != WireEncoding.Text && Has(nameof(Lines)))
        {
            throw Error(nameof(Lines), "only a text record can take several lines. Remove the key, or use 'text'.");
        }

        if (
            encoding is WireEncoding.Binary or WireEncoding.Cobs or WireEncoding.Slip
            && (Has(nameof(Prefix)) || Has(nameof(Suffix)))
        )
        {
            throw Error(
                Has(nameof(Prefix)) ? nameof(Prefix) : nameof(Suffix),
                "only lines have a prefix or suffix. In a binary record, use the fields sync and footer."
            );
        }

        (string Key, IEnumerable<string> Texts)[] strings =
        [
            (nameof(Prefix), [Prefix]),
            (nameof(Suffix), [Suffix]),
            (nameof(After), [After]),
            (nameof(Lines), Lines),
            (nameof(Start), Start),
            (nameof(Stop), Stop),
        ];
        foreach (
            (string name, _) in strings.Where(entry =>
                entry.Texts.Any(text => text.Length > 1024 || text.Any(character => character > 0xFF))
            )
        )
        {
            throw Error(
                name,
                "this takes at most 1024 characters, each of which is one byte. Write other bytes as \\x00 to \\xFF, in double quotes."
            );
        }
    }
}
