using System.Buffers.Text;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Recordings;

namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>A value change dump (IEEE 1364), as sigrok, simulators and <c>emghil spi</c> write it. Only wires of one bit are read.</summary>
internal sealed class VcdFile : ITrace
{
    private const int MostHeaderWords = 100_000;

    private readonly TraceText _text;
    private readonly List<string> _names = [];
    private readonly Dictionary<ulong, ulong> _channelsOfCode = [];
    private readonly bool _saysPowerUp;
    private ArraySegment<byte> _rest;

    public VcdFile(TraceText text)
    {
        _text = text;
        for (int words = 0; words < MostHeaderWords && TryReadWord(out ArraySegment<byte> word); words++)
        {
            string keyword = Encoding.ASCII.GetString(word);
            List<string> body = keyword.StartsWith('$') ? ReadToEnd() : [];
            switch (keyword)
            {
                case "$timescale":
                    TimeUnitPs = UnitOf(string.Concat(body));
                    break;
                case "$comment":
                    _saysPowerUp |= body is [VcdTrace.PowerUpMark];
                    SamplePeriodPs ??= TraceText.PeriodIn(string.Join(' ', body));
                    break;
                case "$var" when body is [_, "1", string code, _, ..]:
                    Declare(code, string.Join(' ', body[3..]));
                    break;
                case "$enddefinitions" when _names.Count > 0:
                    return;
            }
        }

        throw text.Error(
            "this VCD declares no wire of one bit before $enddefinitions. Export the SPI pins, each as a wire."
        );
    }

    public string Format => "VCD";

    public IReadOnlyList<string> ChannelNames => _names;

    public double? SamplePeriodPs
    {
        get => BeginsAtPowerUp ? TimeUnitPs : field;
        private set;
    }

    public double TimeUnitPs { get; } = 1000;

    public bool BeginsAtPowerUp { get; private set; }

    public double ShareRead => _text.ShareRead;

    public IEnumerable<LevelChange> Changes()
    {
        long? firstStamp = null;
        long timePs = 0;
        ulong levels = 0;
        bool hasLevels = false;
        while (TryReadWord(out ArraySegment<byte> word) && !(_text.IsUnfinished && _rest.Count == 0 && word[0] == '#'))
        {
            switch ((char)word[0])
            {
                case '#':
                    long stamp = StampOf(word);
                    firstStamp = hasLevels ? firstStamp ?? stamp : stamp;
                    long nextPs = _text.Checked((stamp - firstStamp.Value) * TimeUnitPs, timePs);
                    if (nextPs > timePs)
                    {
                        yield return new LevelChange(timePs, levels);
                        timePs = nextPs;
                    }

                    break;
                case '0' or '1' or 'x' or 'X' or 'z' or 'Z':
                    levels = Apply(levels, word[1..], isHigh: word[0] == '1');
                    hasLevels = true;
                    break;
                case 'b' or 'B' or 'r' or 'R' or 's' or 'S':
                    bool isHigh = word[^1] == '1';
                    levels = TryReadWord(out ArraySegment<byte> code) ? Apply(levels, code, isHigh) : levels;
                    hasLevels = true;
                    break;
                case '$' when word.AsSpan().SequenceEqual("$comment"u8):
                    ReadToEnd();
                    break;
                case '$':
                    // A trace that has been cut may keep its header, but not its first dump.
                    BeginsAtPowerUp |=
                        _saysPowerUp && word.AsSpan().SequenceEqual("$dumpvars"u8) && firstStamp == 0 && timePs == 0;
                    break;
                default:
                    throw _text.Error(
                        $"{Problem.Quote(TextFile.Decode(word))} is neither a time nor a change. Export the capture again."
                    );
            }
        }

        yield return new LevelChange(timePs, levels);
    }

    public void Dispose() => _text.Dispose();

    // Codes are a few printable characters, so eight bytes hold any that a writer makes.
    private static ulong KeyOf(ReadOnlySpan<byte> code)
    {
        ulong key = 0;
        foreach (byte letter in code)
        {
            key = (key * 131) + letter;
        }

        return key;
    }

    private ulong Apply(ulong levels, ReadOnlySpan<byte> code, bool isHigh)
    {
        ulong channels = _channelsOfCode.GetValueOrDefault(KeyOf(code));
        return isHigh ? levels | channels : levels & ~channels;
    }

    private long StampOf(ArraySegment<byte> word) =>
        Utf8Parser.TryParse(word[1..], out long stamp, out int length) && length == word.Count - 1 && stamp >= 0
            ? stamp
            : throw _text.Error($"{Problem.Quote(TextFile.Decode(word))} is not a time. Export the capture again.");

    private void Declare(string code, string name)
    {
        if (_names.Count == ITrace.MostChannels)
        {
            throw _text.Error(
                $"there are more than the limit of {ITrace.MostChannels} wires. Export only the chip's pins."
            );
        }

        ulong key = KeyOf(Encoding.UTF8.GetBytes(code));
        _channelsOfCode[key] = _channelsOfCode.GetValueOrDefault(key) | (1UL << _names.Count);
        _names.Add(name);
    }

    private double UnitOf(string timescale)
    {
        Match match = Regex.Match(timescale, "^([1-9][0-9]{0,8})([fpnum]?)s$");
        if (!match.Success)
        {
            throw _text.Error($"{Problem.Quote(timescale)} is not a timescale. It should be like 10 ns.");
        }

        int thousands = "fpnum ".IndexOf(match.Groups[2].Value.PadLeft(1), StringComparison.Ordinal) - 1;
        return int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) * Math.Pow(1000, thousands);
    }

    private List<string> ReadToEnd()
    {
        List<string> words = [];
        while (TryReadWord(out ArraySegment<byte> word) && !word.AsSpan().SequenceEqual("$end"u8))
        {
            words.Add(
                words.Count < MostHeaderWords
                    ? TextFile.Decode(word)
                    : throw _text.Error("this section has no $end. Export the capture again.")
            );
        }

        return words;
    }

    private bool TryReadWord(out ArraySegment<byte> word)
    {
        int start;
        while ((start = _rest.AsSpan().IndexOfAnyExcept(" \t"u8)) < 0)
        {
            if (!_text.TryRead(out _rest))
            {
                word = default;
                return false;
            }
        }

        _rest = _rest[start..];
        int length = _rest.AsSpan().IndexOfAny(" \t"u8) is >= 0 and int end ? end : _rest.Count;
        word = _rest[..length];
        _rest = _rest[length..];
        return true;
    }
}
