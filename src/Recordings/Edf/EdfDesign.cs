using System.Globalization;
using EmgHil.Recordings.Writing;

namespace EmgHil.Recordings.Edf;

/// <summary>Fits a recording into what an EDF header can say: numbers of 8 characters, labels of 16, and records of equal length.</summary>
internal sealed class EdfDesign(RecordingPlan plan)
{
    private const int AdvisedRecordBytes = 61440;

    public bool IsBdf { get; } = plan.Path.EndsWith(".bdf", StringComparison.OrdinalIgnoreCase);

    private int HighestCode => IsBdf ? 8_388_607 : 32_767;

    private int SampleBytes => IsBdf ? 3 : 2;

    /// <summary>The longest record whose duration gives the rate exactly, preferring one that divides <paramref name="frames"/> and so needs no padding.</summary>
    public (int Frames, double Seconds) ChooseRecord(double longestSeconds, long frames = 0, int fewestFrames = 1)
    {
        int most = (int)
            Math.Clamp(
                Math.Min(plan.RateHz * longestSeconds, 0.75 * AdvisedRecordBytes / (SampleBytes * plan.Names.Count)),
                1,
                int.MaxValue
            );
        (int Frames, double Seconds) best = Enumerable
            .Range(1, most)
            .Select(count => (Count: count, Seconds: Shorten(count / plan.RateHz, Math.Round) ?? 0))
            .Where(record => record.Seconds > 0)
            .DefaultIfEmpty()
            .MinBy(record =>
                (
                    Math.Abs(EdfHeader.RateOf(record.Count, record.Seconds) - plan.RateHz),
                    frames % Math.Max(record.Count, 1) != 0 || record.Count < fewestFrames,
                    -record.Count
                )
            );
        if (best.Frames == 0)
        {
            throw Problem.In(plan.Path, $"this format cannot hold a rate of {plan.RateHz} Hz. Write .csv instead.");
        }

        if (EdfHeader.RateOf(best.Frames, best.Seconds) is var stored && stored != plan.RateHz)
        {
            plan.Tell($"the rate of {plan.RateHz} Hz is stored as {stored} Hz, the nearest that the format can hold.");
        }

        return best;
    }

    /// <summary>A range about zero in which the largest code is the full scale.</summary>
    public EdfSignal FullScale(int channel) =>
        plan.Options.FullScale![Math.Min(channel, plan.Options.FullScale.Count - 1)] is var size
        && Range(channel, -size, size) is var range
            ? range with
            {
                PhysicalMax = -range.PhysicalMin,
                DigitalMin = -HighestCode,
            }
            : range;

    /// <summary>A range that just holds the values. Whole numbers get a step of 1 if they can, and so are kept exactly.</summary>
    public EdfSignal Fitted(int channel, double lowest, double highest, bool areWhole)
    {
        if (areWhole && highest - lowest <= 2.0 * HighestCode && lowest >= -9_999_999 && highest < 99_999_999)
        {
            int steps = (int)Math.Max(highest - lowest, 1);
            int lowestCode = lowest >= -HighestCode - 1 && highest < HighestCode ? (int)lowest : -HighestCode - 1;
            return new EdfSignal(
                "",
                "",
                plan.Options.Unit.Symbol(),
                lowest,
                lowest + steps,
                lowestCode,
                lowestCode + steps,
                0
            );
        }

        return Range(channel, lowest, highest > lowest ? highest : lowest + 1);
    }

    public EdfHeader Header(
        IEnumerable<EdfSignal> ranges,
        (int Frames, double Seconds) record,
        long records,
        int annotationBytes
    )
    {
        var annotations = new EdfSignal(
            IsBdf ? "BDF Annotations" : "EDF Annotations",
            "",
            "",
            -1,
            1,
            -HighestCode - 1,
            HighestCode,
            (annotationBytes + SampleBytes - 1) / SampleBytes
        );
        HashSet<string> taken = ["EDF Annotations", "BDF Annotations"];
        EdfSignal[] signals =
        [
            .. ranges.Select(
                (range, channel) => Named(range, plan.Names[channel], taken) with { SamplesPerRecord = record.Frames }
            ),
        ];
        if (plan.Names.Where((name, channel) => signals[channel].Label != name).ToList() is [_, ..] changed)
        {
            string fate = signals.Select(signal => signal.Name).SequenceEqual(plan.Names)
                ? "The full names are in the transducer field, from which emghil reads them back."
                : "Even the transducer field, which holds the full names, is too short for some.";
            plan.Tell(
                $"a label has 16 ASCII characters, so other programs will show {Problem.List(changed)} shortened. {fate}"
            );
        }

        var header = new EdfHeader(IsBdf, plan.Options.Start, records, record.Seconds, [.. signals, annotations]);
        return records <= 99_999_999 && header.RecordBytes <= EdfHeader.LargestRecordBytes
            ? header
            : throw Problem.In(
                plan.Path,
                $"this format cannot hold so many samples or annotations. Write .csv instead."
            );
    }

    // The number nearest in the given direction that has at most 8 characters.
    private static double? Shorten(double number, Func<double, double> round)
    {
        for (double scale = 1e6; scale >= 1; scale /= 10)
        {
            double shortened = (round(Math.Round(number * scale, 6)) / scale) + 0.0;
            if (Math.Abs(shortened) < 1e8 && EdfHeader.Format(shortened).Length <= EdfHeader.NumberWidth)
            {
                return shortened;
            }
        }

        return null;
    }

    private static EdfSignal Named(EdfSignal signal, string name, HashSet<string> taken)
    {
        string ascii = string.Concat(name.Select(c => char.IsAscii(c) ? c : '_')),
            label = Cut(ascii, EdfHeader.LabelWidth).Trim();
        for (int copy = 2; !taken.Add(label); copy++)
        {
            string suffix = string.Create(CultureInfo.InvariantCulture, $"~{copy}");
            label = Cut(ascii, EdfHeader.LabelWidth - suffix.Length) + suffix;
        }

        string full =
            EdfSignal.FullNamePrefix
            + string.Concat(
                name.EnumerateRunes()
                    .Select(rune =>
                        rune is { IsAscii: true, Value: not '%' }
                            ? rune.ToString()
                            : Uri.EscapeDataString(rune.ToString())
                    )
            );
        return signal with { Label = label, Transducer = label == name ? "" : Cut(full, EdfHeader.TextWidth) };
    }

    private static string Cut(string text, int length) => text[..Math.Min(text.Length, length)];

    // Voltages too large for 8 characters go into a larger unit.
    private EdfSignal Range(int channel, double lowest, double highest)
    {
        for (SignalUnit unit = plan.Options.Unit; unit <= SignalUnit.Volts; unit++, lowest /= 1000, highest /= 1000)
        {
            if (Shorten(lowest, Math.Floor) is { } low && Shorten(highest, Math.Ceiling) is { } high)
            {
                return new EdfSignal(
                    "",
                    "",
                    unit.Symbol(),
                    low,
                    high > low ? high : Shorten(low + 1, Math.Ceiling) ?? low - 1,
                    -HighestCode - 1,
                    HighestCode,
                    0
                );
            }

            if (unit == SignalUnit.Counts)
            {
                break;
            }
        }

        throw Problem.In(
            plan.Path,
            $"the values of {Problem.Quote(plan.Names[channel])} are too large for this format, whose limit is 8 digits. Write .csv instead."
        );
    }
}
