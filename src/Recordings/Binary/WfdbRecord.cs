using System.Globalization;
using System.Text.RegularExpressions;

namespace EmgHil.Recordings.Binary;

/// <summary>PhysioNet's WFDB: a header of text, with a line for the record and one for each signal, and files of samples beside it.</summary>
internal static partial class WfdbRecord
{
    private const double DefaultRateHz = 250;
    private const double DefaultGain = 200;
    private const string Convert = "Read it with the wfdb package for Python, and save it with wrsamp in format 16.";

    /// <summary>The header that a path stands for: itself, or the one beside a .dat file. Null if it is no record.</summary>
    public static string? HeaderOf(string path)
    {
        string beside = Path.ChangeExtension(path, ".hea");
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".hea" => path,
            ".dat" when File.Exists(beside) => beside,
            _ => null,
        };
    }

    public static SeriesSet Read(string path, BinaryFile owner, ReadOptions options)
    {
        (string Place, string[] Fields)[] lines =
        [
            .. TextFile
                .Read(path)
                .Split('\n')
                .Select(
                    (line, index) =>
                        (
                            Place: Problem.Line(path, index + 1),
                            Fields: line.Split((char[])[' ', '\t'], 9, StringSplitOptions.RemoveEmptyEntries)
                        )
                )
                .Where(line => line.Fields is [[not '#', ..], ..]),
        ];
        if (
            lines is not [(string place, [string name, string signals, ..] record), ..]
            || !int.TryParse(signals, out int count)
        )
        {
            throw Problem.In(
                path,
                $"a WFDB header must start with the record's name and its number of signals. Is it the right file?"
            );
        }

        if (name.Contains('/'))
        {
            throw Problem.In(place, $"this record is made of segments. Open the header of one of them.");
        }

        if (count < 1 || count > ChannelChoice.MostChannels || count >= lines.Length)
        {
            throw Problem.In(
                place,
                $"the record has {count} signals, and {lines.Length - 1} lines describe them. It needs a line for each, and 1 to {ChannelChoice.MostChannels} signals."
            );
        }

        double rateHz = record.Length > 2 ? Number(record[2].Split('/')[0], place) : DefaultRateHz;
        long frames = record.Length > 3 ? (long)Math.Clamp(Number(record[3], place), 0, 1e15) : 0;
        Signal[] all = [.. lines[1..(count + 1)].Select((line, index) => Parse(index, line.Place, line.Fields))];
        return new SeriesSet(
            [
                .. all.GroupBy(signal => signal.File)
                    .SelectMany(group => Open([.. group], path, rateHz, frames, owner, options))
                    .OrderBy(series => series.Index),
            ],
            rateHz
        );
    }

    private static Signal Parse(int index, string place, string[] fields)
    {
        Match format = FormatField().Match(fields.ElementAtOrDefault(1) ?? "");
        Match gain = GainField().Match(fields.ElementAtOrDefault(2) ?? "0");
        if (!format.Success || !gain.Success || fields[0] != Path.GetFileName(fields[0]))
        {
            throw Problem.In(
                place,
                $"a signal's line must give a file in the same folder, a format and a gain, like rec.dat 16 200/mV. Correct it."
            );
        }

        if (Whole(format, "skew", 0) != 0)
        {
            throw Problem.In(place, $"this signal is skewed against the others, which emghil does not read. {Convert}");
        }

        double perUnit = Number(gain.Groups["gain"].Value, place);
        return new Signal(
            index,
            place,
            fields[0],
            Whole(format, "format", 0),
            Math.Max(Whole(format, "samples", 1), 1),
            Whole(format, "offset", 0),
            perUnit == 0 ? DefaultGain : perUnit,
            Number(
                gain.Groups["baseline"].Success ? gain.Groups["baseline"].Value : fields.ElementAtOrDefault(4) ?? "0",
                place
            ),
            gain.Groups["unit"].Success ? gain.Groups["unit"].Value : "mV",
            Problem.Printable(
                fields.ElementAtOrDefault(8)?.Trim() ?? string.Create(CultureInfo.InvariantCulture, $"ch{index + 1}")
            )
        );

        static int Whole(Match match, string group, int otherwise) =>
            match.Groups[group].Success
                ? int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture)
                : otherwise;
    }

    private static IEnumerable<Series> Open(
        Signal[] signals,
        string header,
        double rateHz,
        long frames,
        BinaryFile owner,
        ReadOptions options
    )
    {
        Signal lead = signals[0];
        (int bits, NumberFormat format, int zero) = lead.Format switch
        {
            16 or 24 or 32 => (lead.Format, new NumberFormat(NumberKind.Signed, lead.Format / 8), 0),
            61 => (16, new NumberFormat(NumberKind.Signed, 2, IsBigEndian: true), 0),
            80 => (8, new NumberFormat(NumberKind.Unsigned, 1), 128),
            160 => (16, new NumberFormat(NumberKind.Unsigned, 2), 32768),
            212 => (12, default, 0),
            _ => throw Problem.In(lead.Place, $"emghil does not read WFDB format {lead.Format}. {Convert}"),
        };
        string path = Path.Combine(Path.GetDirectoryName(header) ?? "", lead.File);
        if (!File.Exists(path) || !Array.TrueForAll(signals, signal => signal.Format == lead.Format))
        {
            throw Problem.In(
                lead.Place,
                $"there is no file {Problem.Quote(lead.File)} beside the header, or its signals differ in format. Copy the whole record."
            );
        }

        BinaryFile file = owner.Own(new BinaryFile(InputFile.Open(path), path));
        long width = signals.Sum(signal => (long)signal.SamplesPerFrame);
        long stored = Math.Max(file.Length - lead.Offset, 0) * 8 / bits / width;
        frames = frames == 0 ? stored : CutOff.Count(frames, stored, path, options);
        long place = 0;
        foreach (Signal signal in signals)
        {
            long before = place;
            place += signal.SamplesPerFrame;
            var series = new Series(signal.Index, frames * signal.SamplesPerFrame, Read)
            {
                Zero = signal.Baseline,
                Step = 1 / signal.Gain,
                RateHz = rateHz * signal.SamplesPerFrame,
            };
            series.ReadFields(signal.Name, signal.Unit);
            yield return series;

            void Read(long first, Span<double> values)
            {
                // The whole range is fetched once, and the samples then come from memory.
                long from = lead.Offset + (first / signal.SamplesPerFrame * width * bits / 8);
                file.Bytes(from, Math.Min(Math.Min(values.Length * width * bits / 8, 1 << 20), file.Length - from));
                for (int i = 0; i < values.Length; i++)
                {
                    (long frame, long within) = Math.DivRem(first + i, signal.SamplesPerFrame);
                    long number = (frame * width) + before + within;
                    double code =
                        bits == 12
                            ? Packed(file, lead.Offset, number)
                            : file.Number(lead.Offset + (number * format.Bytes), format) - zero;

                    // The lowest code marks a missing sample.
                    values[i] = code == -(1L << (bits - 1)) ? double.NaN : code;
                }
            }
        }
    }

    // Format 212 packs two samples into three bytes, with their high bits in the middle one.
    private static int Packed(BinaryFile file, long offset, long number)
    {
        ReadOnlySpan<byte> bytes = file.Bytes(offset + (number / 2 * 3), 2 + (number % 2));
        int code = number % 2 == 0 ? bytes[0] | ((bytes[1] & 0x0F) << 8) : bytes[2] | ((bytes[1] & 0xF0) << 4);
        return code << 20 >> 20;
    }

    private static double Number(string text, string place) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : throw Problem.In(place, $"{Problem.Quote(text)} is not a number. Correct it.");

    [GeneratedRegex(
        @"^(?<format>[0-9]{1,4})(x(?<samples>[0-9]{1,5}))?(:(?<skew>[0-9]{1,9}))?(\+(?<offset>[0-9]{1,9}))?$"
    )]
    private static partial Regex FormatField();

    [GeneratedRegex(@"^(?<gain>[^(/]+)(\((?<baseline>[^)]+)\))?(/(?<unit>.*))?$")]
    private static partial Regex GainField();

    private sealed record Signal(
        int Index,
        string Place,
        string File,
        int Format,
        int SamplesPerFrame,
        int Offset,
        double Gain,
        double Baseline,
        string Unit,
        string Name
    );
}
