namespace EmgHil.Harness.Procedures.Survey;

/// <summary>The <c>scale</c> and <c>offset</c> of a description.</summary>
/// <param name="Scale">As it is written in a scenario; null if the values are the chip's codes.</param>
/// <param name="Offsets">None, one for all channels, or one for each.</param>
/// <param name="Doubt">Why the firmware's own arithmetic looks wrong, if it does.</param>
internal sealed record ValueScale(string? Scale, IReadOnlyList<double> Offsets, string? Doubt)
{
    private static readonly (string Name, string Words, double Microvolts)[] Units =
    [
        ("V", "volts", 1e6),
        ("mV", "millivolts", 1e3),
        ("uV", "microvolts", 1),
    ];

    public static ValueScale Of(FoundFormat found, FirmwareSurvey survey)
    {
        double[] offsets = [.. found.Channels.Select(RoundedOffset)];
        offsets = offsets.Distinct().Count() == 1 ? [.. offsets.Take(offsets[0] == 0 ? 0 : 1)] : offsets;

        // The channel with the widest swing gives the slope best.
        ChannelColumn best = found.Channels.MaxBy(match => Swing(match, survey))!;
        double slope = Math.Abs(best.Slope);
        string? sign =
            best.Slope < 0 ? "the values have the opposite sign to the chip's codes, so the run will fail." : null;

        // What the fit cannot tell apart: an error of half a step over the whole swing.
        double precision = Math.Max(2e-7, Math.Max(best.Column.Step / slope, 0.5) / Swing(best, survey));
        double slopeOfCodes = best.Column.Type is ['i' or 'u', '1', '6', ..] ? 1.0 / 256 : 1;
        if (Math.Abs((slope / slopeOfCodes) - 1) <= precision)
        {
            return new(null, offsets, sign);
        }

        double microvolts = survey.Setup!.MicrovoltsPerCode[best.Channel] / slope;
        (string name, string words, double unit) = Units.MinBy(each =>
            Math.Abs(Math.Log(microvolts / each.Microvolts))
        );
        double ratio = microvolts / unit;
        if (Math.Abs(ratio - 1) <= precision)
        {
            return new($"1{name}", offsets, sign);
        }

        bool looksLikeUnit = !double.IsInteger(Math.Round(Math.Log2(slope), 4)) && Math.Abs(ratio - 1) > 1e-3;
        string doubt =
            $"a value of 1 stands for {ratio:G4} {name}. If the firmware means to send {words}, its factor is wrong for this gain and reference: write 'scale: 1{name}' to have the run fail on it.";
        double shortest = Enumerable
            .Range(1, 12)
            .Select(digits => Math.Round(ratio, digits))
            .FirstOrDefault(rounded => Math.Abs((rounded / ratio) - 1) <= precision / 4, ratio);
        return new($"{shortest:0.############}{name}", offsets, sign ?? (looksLikeUnit ? doubt : null));
    }

    private static double Swing(ChannelColumn match, FirmwareSurvey survey) =>
        survey.Frames.Max(frame => frame.Codes[match.Channel]) - survey.Frames.Min(frame => frame.Codes[match.Channel]);

    // Dropping low bits rounds down, which is half a step and no offset.
    private static double RoundedOffset(ChannelColumn match)
    {
        if (match.Column.Step != 1)
        {
            return double.Parse($"{match.Offset:G7}");
        }

        return Math.Round(match.Offset + (match.IsExact ? 0 : 0.25));
    }
}
