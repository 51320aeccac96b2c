using System.Globalization;
using EmgHil.BoardLink.Host;

namespace EmgHil.BoardLink.Described;

/// <summary>One field of a record, as a user describes it in a few words.</summary>
internal abstract record Field
{
    /// <exception cref="FieldException">The words describe no field.</exception>
    public static Field Parse(string description, bool isText)
    {
        var words = new Words(description);
        IReadOnlyDictionary<string, NumberType> types = isText ? NumberType.Text : NumberType.Binary;
        string[] kinds = isText
            ? ["counter", "status", "channels", "channel", "decision", "skip", "repeat"]
            : ["sync", "footer", "counter", "status", "channels", "channel", "decision", "skip", "repeat", "checksum"];
        Field field = words.OneOf(kinds, isText ? "text field" : "field") switch
        {
            "sync" or "footer" => Marker.Of(words.Rest()),
            "counter" when isText => new Counter(
                words.Number(4, 32, "width in bits"),
                types[words.Take("hex") ? "hex" : "decimal"],
                words.Take("frames")
            ),
            "counter" => Counter.Of(
                types[words.OneOf([.. types.Keys.Where(name => name[0] == 'u')], "counter type")],
                words.Take("frames")
            ),
            "status" => new Status(
                isText
                    ? types[words.OneOf(["hex", "decimal"], "status type", "hex")]
                    : types[words.OneOf(["u24be", "u24le", "u32be", "u32le"], "status type", "u24be")]
            ),
            "channels" => new Channels(words.Number(1, 32, "number of channels"), ChannelType()),
            "channel" => Channels.Just(words.Number(1, 32, "channel's number"), ChannelType()),
            "decision" => new Decision(types[words.OneOf([.. types.Keys], "decision type", isText ? "decimal" : "u8")]),
            "skip" => new Skip(words.Number(1, 255, isText ? "number of columns" : "number of bytes")),
            "repeat" => new Repeat(words.Number(1, 64, "number of frames")),
            _ => Check.Of(words),
        };
        words.RequireEnd();
        return field;

        NumberType ChannelType() => types[words.OneOf([.. types.Keys], "channel type", isText ? "decimal" : "i24be")];
    }

    /// <summary>Fixed bytes. <see cref="Mask"/> clears the nibbles that may be anything.</summary>
    public sealed record Marker(byte[] Value, byte[] Mask) : Field
    {
        public static Marker Of(string text)
        {
            string digits = text.Replace("0x", "", StringComparison.Ordinal).Replace(" ", "", StringComparison.Ordinal);
            if (
                digits.Length is 0 or > 64
                || digits.Length % 2 != 0
                || !digits.All(digit => digit == '?' || char.IsAsciiHexDigit(digit))
            )
            {
                throw new FieldException(
                    "a sync or footer is 1 to 32 bytes in hex, with ? for a digit that may be anything: sync A5 5A, or footer C?."
                );
            }

            return new(
                Convert.FromHexString(digits.Replace('?', '0')),
                Convert.FromHexString(string.Concat(digits.Select(digit => digit == '?' ? '0' : 'F')))
            );
        }
    }

    public sealed record Counter(int Bits, NumberType Type, bool CountsFrames) : Field
    {
        public static Counter Of(NumberType type, bool countsFrames) => new(8 * type.Bytes, type, countsFrames);
    }

    public sealed record Status(NumberType Type) : Field;

    /// <summary>So many channels in a row. <see cref="First"/> counts from 0 through all chips; if null, they follow those before.</summary>
    public sealed record Channels(int Count, NumberType Type, int? First = null) : Field
    {
        public static Channels Just(int number, NumberType type) => new(1, type, number - 1);
    }

    /// <summary>The index of the label that the board has decided on.</summary>
    public sealed record Decision(NumberType Type) : Field
    {
        private const int NotAnIndex = -2;

        /// <summary>A negative number stands for no decision, and so does -1 as an unsigned type holds it.</summary>
        public static int IndexOf(double value) =>
            value switch
            {
                < 0 or byte.MaxValue or ushort.MaxValue or 0xFFFFFF or uint.MaxValue => FrameBlock.NoDecision,
                <= int.MaxValue when double.IsInteger(value) => (int)value,
                _ => NotAnIndex,
            };
    }

    public sealed record Skip(int Count) : Field;

    /// <summary>The status and channel fields that follow come so many times, once for each frame.</summary>
    public sealed record Repeat(int Frames) : Field;

    /// <summary>A checksum of the bytes from offset <see cref="From"/> up to itself.</summary>
    public sealed record Check(Checksum Checksum, NumberType Type, int From) : Field
    {
        public static Check Of(Words words)
        {
            string name = words.OneOf([.. Checksum.ByName.Keys, "crc"], "checksum");
            Checksum checksum =
                name != "crc"
                    ? Checksum.ByName[name]
                    : new Crc(
                        int.Parse(words.OneOf(["8", "16", "24", "32"], "CRC width"), CultureInfo.InvariantCulture),
                        words.Hex("polynomial"),
                        words.Take("init") ? words.Hex("initial value") : 0,
                        words.Take("reflected"),
                        words.Take("xor") ? words.Hex("final xor") : 0
                    );
            bool bigEndian = checksum.Bits > 8 && words.OneOf(["le", "be"], "byte order") == "be";
            return new(
                checksum,
                new(NumberKind.Unsigned, checksum.Bits / 8, bigEndian),
                words.Take("from") ? words.Number(0, 255, "offset") : 0
            );
        }
    }

    /// <summary>Reads a description word by word.</summary>
    public sealed class Words(string description)
    {
        private readonly Queue<string> _words = new(
            description.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
        );

        public bool Take(string word) => _words.TryPeek(out string? next) && next == word && _words.TryDequeue(out _);

        public string OneOf(string[] valid, string what, string? fallback = null) =>
            !_words.TryDequeue(out string? word)
                ? fallback ?? throw Problem($"it needs a {what}: one of {string.Join(", ", valid)}")
            : valid.Contains(word) ? word
            : throw new FieldException($"unknown {what} '{word}'. Valid: {string.Join(", ", valid)}.")
            {
                Unknown = (word, valid, what),
            };

        public int Number(int least, int most, string what) =>
            _words.TryDequeue(out string? word)
            && int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && number >= least
            && number <= most
                ? number
                : throw Problem($"it needs the {what}, from {least} to {most}");

        public uint Hex(string what) =>
            _words.TryDequeue(out string? word)
            && NumberType.Text["hex"].TryParse(System.Text.Encoding.ASCII.GetBytes(word), out double value)
                ? (uint)value
                : throw Problem($"it needs the {what}, in hex");

        public string Rest()
        {
            string rest = string.Join(' ', _words);
            _words.Clear();
            return rest;
        }

        public void RequireEnd()
        {
            if (_words.Count > 0)
            {
                throw Problem($"'{Rest()}' is left over. Put a comma between fields");
            }
        }

        private FieldException Problem(string problem) => new($"in the field '{description}', {problem}.");
    }
}

/// <summary>A description of a field that cannot be understood.</summary>
internal sealed class FieldException(string message) : ArgumentException(message)
{
    /// <summary>The word that is none of the valid ones, if that is the cause.</summary>
    public (string Word, string[] Valid, string What)? Unknown { get; init; }
}
