using System.Text;
using System.Text.RegularExpressions;

namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>A table with a column for each pin: sigrok's CSV, or the raw export of Saleae Logic 1 or 2.</summary>
internal sealed class LevelTable : ITrace
{
    private readonly TraceText _text;
    private readonly char _separator;
    private readonly bool _hasTimes;
    private readonly double _psPerTimeUnit = 1e12;
    private readonly string? _firstRow;

    public LevelTable(TraceText text)
    {
        _text = text;
        string[]? listed = null;
        string? line;
        while (
            (line = text.ReadLine()?.TrimStart('"')) is [';' or '#', ..]
            || line?.StartsWith("META ", StringComparison.Ordinal) == true
        )
        {
            SamplePeriodPs ??= line.Contains("amplerate")
                ? TraceText.PeriodIn(line + "Hz") ?? TraceText.PeriodIn(line)
                : null;
            if (Regex.Match(line, @"Channels \(\d+/\d+\):(.*)") is { Success: true } channels)
            {
                listed =
                [
                    .. TraceText
                        .Cells(channels.Groups[1].Value, TraceText.SeparatorOf(channels.Groups[1].Value))
                        .Where(name => name.Length > 0),
                ];
            }
        }

        _separator = TraceText.SeparatorOf(line ?? throw text.Error("this capture has no rows. Export it again."));
        string[] header = TraceText.Cells(line.TrimEnd(_separator), _separator);
        bool isRow = header.All(cell => TimeCell.Parse(cell) is not null);
        _firstRow = isRow ? line : null;
        _hasTimes = isRow
            ? header.Length > listed?.Length
            : Regex.IsMatch(header[0], "^(time|sample|.*seconds)", RegexOptions.IgnoreCase);
        string[] named = header[(_hasTimes ? 1 : 0)..];
        ChannelNames = listed?.Length == named.Length ? listed : named;
        Format = listed is null ? "Saleae raw export" : "sigrok CSV";
        if (named.Length is 0 or > ITrace.MostChannels)
        {
            throw text.Error($"a capture has from 1 to {ITrace.MostChannels} channels. Export only the chip's pins.");
        }

        if (!_hasTimes && SamplePeriodPs is null)
        {
            throw text.Error(
                "this table has neither times nor a sample rate. Export it again with its header, or as VCD."
            );
        }

        if (_hasTimes && SamplePeriodPs is { } periodPs)
        {
            // sigrok counts in the largest of s, ms, us, ns that is no longer than a sample, and cuts the period to a whole number.
            double unitPs = Math.Pow(1000, Math.Floor((Math.Log10(periodPs) / 3) + 1e-9));
            _psPerTimeUnit = header[0].StartsWith("sample", StringComparison.OrdinalIgnoreCase)
                ? periodPs
                : periodPs / Math.Floor((periodPs / unitPs) + 1e-9);
        }
    }

    public string Format { get; }

    public IReadOnlyList<string> ChannelNames { get; }

    public double? SamplePeriodPs { get; }

    /// <summary>Logic 2 writes nine decimals.</summary>
    public double TimeUnitPs => 1000;

    public double ShareRead => _text.ShareRead;

    public IEnumerable<LevelChange> Changes()
    {
        var times = new TimeCell(_text);
        long sample = 0;
        long timePs = 0;
        ulong? levels = null;
        byte[] lastTime = new byte[64];
        int lastTimeLength = 0;
        ArraySegment<byte> row = Encoding.UTF8.GetBytes(_firstRow ?? "");
        do
        {
            int timeLength = _hasTimes ? Math.Clamp(row.AsSpan().IndexOf((byte)_separator), 0, lastTime.Length) : 0;
            if (LevelsOf(row.AsSpan(timeLength)) is not { } next)
            {
                continue;
            }

            // Most rows of a sampled table change nothing, and their times need not be parsed.
            row.AsSpan(0, timeLength).CopyTo(lastTime);
            lastTimeLength = timeLength;
            if (next != levels)
            {
                levels = next;
                yield return new LevelChange(Now(), next);
            }

            sample++;
        } while (_text.TryRead(out row));

        yield return levels is { } last
            ? new LevelChange(Now(), last)
            : throw _text.Error("this capture has no rows. Export it again.");

        long Now()
        {
            double exactPs = _hasTimes
                ? times.SinceFirst(Encoding.ASCII.GetString(lastTime, 0, lastTimeLength).Trim(' ', '"'))
                    * _psPerTimeUnit
                : sample * SamplePeriodPs!.Value;
            return timePs = _text.Checked(exactPs, timePs);
        }
    }

    public void Dispose() => _text.Dispose();

    /// <summary>Null for a blank row, or a last one that is cut short.</summary>
    private ulong? LevelsOf(ReadOnlySpan<byte> cells)
    {
        ulong levels = 0;
        int count = 0;
        foreach (byte letter in cells)
        {
            if (letter is (byte)'0' or (byte)'1')
            {
                levels |= (ulong)(letter - '0') << count++;
            }
            else if (letter != _separator && letter is not ((byte)' ' or (byte)'"'))
            {
                throw _text.Error("this row has a level that is neither 0 nor 1. Export the digital channels only.");
            }
        }

        if (count == ChannelNames.Count)
        {
            return levels;
        }

        return count == 0 || _text.IsUnfinished
            ? null
            : throw _text.Error(
                $"this row has {count} levels, and the header {ChannelNames.Count} channels. Export the capture again."
            );
    }
}
