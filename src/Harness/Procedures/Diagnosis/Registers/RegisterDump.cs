using System.Globalization;
using System.Text.RegularExpressions;
using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Registers;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis.Bus;
using EmgHil.Recordings;
using EmgHil.Recordings.Dumps;

namespace EmgHil.Harness.Procedures.Diagnosis.Registers;

/// <summary>Register values as people print them: by name or address a line, all on one line, TI's table, or a Cyton's answer to "?".</summary>
internal sealed partial class RegisterDump
{
    public const int MostBytes = 1 << 20;

    private const int Addresses = 26;

    /// <summary>Of both families, in the order of their addresses, without underscores.</summary>
    private static readonly string[] Names =
    [
        "ID|ADSID|DEVID|CHIPID|DEVICEID",
        "CONFIG1",
        "CONFIG2",
        "CONFIG3",
        "LOFF",
        .. Enumerable.Range(1, 8).Select(channel => $"CH{channel}SET"),
        "RLDSENSP|BIASSENSP",
        "RLDSENSN|BIASSENSN",
        "LOFFSENSP",
        "LOFFSENSN",
        "LOFFFLIP",
        "LOFFSTATP",
        "LOFFSTATN",
        "GPIO",
        "PACE|MISC1",
        "RESP|MISC2",
        "CONFIG4",
        "WCT1",
        "WCT2",
    ];

    private readonly SortedDictionary<int, byte> _values = [];

    public IReadOnlyDictionary<int, byte> Values => _values;

    public List<string> Notes { get; } = [];

    /// <summary>By the ID, or else by names and values that only an ADS1299 has; null if nothing tells.</summary>
    public ChipPart? Part { get; private set; }

    /// <summary>Null if the text holds no registers.</summary>
    public static RegisterDump? TryParse(string text, string path)
    {
        List<(int Address, string Value, int Line)> entries = [];
        foreach ((int index, string line) in text.Split('\n').Index())
        {
            entries.AddRange(
                EntriesOf(HexLine.WithoutTimeStamp(line)).Select(entry => (entry.Address, entry.Value, index + 1))
            );
        }

        if (entries.Count == 0)
        {
            return null;
        }

        var dump = new RegisterDump();
        int radix = RadixOf([.. entries.Select(entry => entry.Value).Where(value => !HasPrefix(value))]);
        foreach ((int address, string written, int line) in entries)
        {
            byte value = ValueOf(written, radix)
                ?? throw new InputException(
                    new Place(path, line),
                    $"{Problem.Quote(written)} is not a byte. Write a register's value like 0x86."
                );
            if (dump._values.TryGetValue(address, out byte earlier) && earlier != value && dump.Notes.Count == 0)
            {
                dump.Notes.Add(
                    $"{path}:{line}: a register is listed again with another value. The last value of each is used."
                );
            }

            dump._values[address] = value;
        }

        bool is1299 =
            Regex.IsMatch(text, "BIAS_?SENS|MISC[12]", RegexOptions.IgnoreCase)
            || ChipFacts.IsConfig1Of1299(dump._values.GetValueOrDefault(RegisterMap.Config1));
        dump.Part = ChipFacts.PartOf(dump._values.TryGetValue(RegisterMap.Id, out byte id) ? id : null);
        dump.Part ??= is1299 ? ChipFacts.PartFor(null, isAds1299: true) : null;
        return dump;
    }

    public static RegisterDump Read(string path) =>
        TryParse(TextFile.Read(path, MostBytes), path)
        ?? throw new InputException(
            new Place(path),
            "there are no register values in this file. Write them a line each, like CONFIG1 = 0x86."
        );

    public void CopyTo(RegisterKnowledge knowledge)
    {
        foreach ((int address, byte value) in _values)
        {
            knowledge.Adopt(address, value);
        }
    }

    private static IEnumerable<(int Address, string Value)> EntriesOf(string line)
    {
        string[] words = line.Length > 2000 ? [] : [.. Word().Matches(line).Select(match => match.Value)];
        int[] named = [.. Enumerable.Range(0, words.Length).Where(at => AddressOf(words[at]) >= 0)];
        foreach (int at in named)
        {
            int address = AddressOf(words[at]);
            string[] numbers =
            [
                .. words
                    .Skip(at + 1)
                    .TakeWhile(word => AddressOf(word) < 0)
                    .SkipWhile(word =>
                        !IsNumber(word)
                        && word.ToLowerInvariant() is "register" or "reg" or "is" or "value" or "address" or "addr"
                    )
                    .TakeWhile(IsNumber),
            ];
            bool hasAddress =
                numbers.Length > 1
                && ValueOf(numbers[0], 16) == address
                && !(numbers.Length == 2 && numbers[1].Length >= 8 && ValueOf(numbers[1], 2) == address);
            if (numbers.Length > 0)
            {
                yield return (address, numbers[hasAddress ? 1 : 0]);
            }
        }

        if (named.Length > 0)
        {
            yield break;
        }

        if (
            Addressed().Match(line) is { Success: true } match
            && ValueOf(match.Groups[1].Value, 16) is { } place and < Addresses
        )
        {
            yield return (place, match.Groups[2].Value);
        }
        else if (
            words.SkipWhile(word => !IsNumber(word)).ToArray() is { Length: 24 or Addresses } all
            && all.All(word => IsNumber(word) && word.Length <= 10)
        )
        {
            foreach ((int address, string value) in all.Index())
            {
                yield return (address, value);
            }
        }
    }

    private static int AddressOf(string word)
    {
        string bare = Regex.Replace(word.ToUpperInvariant(), "^(ADS129.?_)?(REG_)?", "").Replace("_", "");
        return Array.FindIndex(Names, names => names.Split('|').Contains(bare));
    }

    private static bool IsNumber(string word) => Number().IsMatch(word);

    private static bool HasPrefix(string word) => Regex.IsMatch(word, "^0x.|^0b[01]{3,}$|h$", RegexOptions.IgnoreCase);

    // Bare numbers are hexadecimal unless one of them is too long for that.
    private static int RadixOf(string[] bare)
    {
        if (bare.Any(word => word.Length > 3) && bare.All(word => word.All(digit => digit is '0' or '1')))
        {
            return 2;
        }

        return bare.Any(word => word.TrimStart('0').Length == 3) && bare.All(word => word.All(char.IsAsciiDigit))
            ? 10
            : 16;
    }

    private static byte? ValueOf(string word, int radix)
    {
        if (HasPrefix(word))
        {
            radix = word.Length > 4 && word[1] is 'b' or 'B' ? 2 : 16;
            word = word[^1] is 'h' or 'H' ? word[..^1] : word[2..];
        }

        NumberStyles style = radix switch
        {
            2 => NumberStyles.BinaryNumber,
            10 => NumberStyles.None,
            _ => NumberStyles.HexNumber,
        };
        return byte.TryParse(word, style, CultureInfo.InvariantCulture, out byte value) ? value : null;
    }

    [GeneratedRegex("[A-Za-z0-9_]+")]
    private static partial Regex Word();

    [GeneratedRegex("^(0x[0-9a-f]+|0b[01]+|[0-9a-f]{1,2}h?|[0-9]+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Number();

    [GeneratedRegex(
        @"^\W*(?:reg(?:ister)?|addr(?:ess)?)?\W*((?:0x)?[0-9a-f]{1,2}h?)[\s\])]*(?::|=|->|=>)\s*((?:0[xb])?[0-9a-f]{1,8}h?)\s*(?:\(.*)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Addressed();
}
