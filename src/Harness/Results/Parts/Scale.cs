namespace EmgHil.Harness.Results.Parts;

/// <summary>A labelled place on an axis.</summary>
internal sealed record Tick(double Value, string Label);

/// <summary>Maps the values from <paramref name="Low"/> to <paramref name="High"/> onto pixels, and draws the axis.</summary>
internal sealed record Scale(double Low, double High, double LowPixel, double HighPixel)
{
    private const double Slack = 1e-9;

    /// <summary>A value off the scale is drawn at its edge.</summary>
    public double this[double value] =>
        LowPixel + (Math.Clamp((value - Low) / (High - Low), 0, 1) * (HighPixel - LowPixel));

    /// <summary>A scale with a little room around the values, even if they are all the same or there are none.</summary>
    public static Scale Around(double least, double most, double lowPixel, double highPixel)
    {
        (least, most) = double.IsFinite(least) && double.IsFinite(most) ? (least, most) : (0, 1);
        double room =
            most - least > Slack * Math.Abs(most) ? 0.05 * (most - least) : Math.Max(1, Math.Abs(most) * 0.05);
        return new(least >= 0 ? Math.Max(0, least - room) : least - room, most + room, lowPixel, highPixel);
    }

    /// <summary>Multiples of 1, 2 or 5 times a power of ten, at least this far apart.</summary>
    public List<Tick> RoundTicks(double pixelsApart)
    {
        double least = (High - Low) * pixelsApart / Math.Abs(HighPixel - LowPixel),
            decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step =
            decade
            * (least / decade) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
        double first = Math.Ceiling((Low / step) - Slack);
        List<Tick> ticks = [];
        for (
            int count = 0;
            count * pixelsApart <= Math.Abs(HighPixel - LowPixel) && first + count <= (High / step) + Slack;
            count++
        )
        {
            double value = (first + count) * step;
            ticks.Add(new Tick(value, value.ToString("G10")));
        }

        return ticks;
    }

    /// <summary>Draws this as the horizontal axis, under <paramref name="y"/>.</summary>
    public void DrawBelow(Html html, Scale y, IEnumerable<Tick> ticks, string title)
    {
        foreach (Tick tick in ticks)
        {
            html.Add(
                $"<path class=\"axis\" d=\"M{this[tick.Value]} {y.LowPixel}v4\"/><text class=\"middle\" x=\"{this[tick.Value]}\" y=\"{y.LowPixel + 17}\">{tick.Label}</text>"
            );
        }

        html.Add($"<path class=\"axis\" d=\"M{LowPixel} {y.LowPixel}H{HighPixel}\"/>");
        html.Add(
            $"<text class=\"middle title\" x=\"{(LowPixel + HighPixel) / 2}\" y=\"{y.LowPixel + 34}\">{title}</text>"
        );
    }

    /// <summary>Draws this as the vertical axis, with grid lines across <paramref name="x"/>.</summary>
    public void DrawBeside(Html html, Scale x, IEnumerable<Tick> ticks, string title)
    {
        foreach (Tick tick in ticks)
        {
            html.Add(
                $"<path class=\"grid\" d=\"M{x.LowPixel} {this[tick.Value]}H{x.HighPixel}\"/><text class=\"end\" x=\"{x.LowPixel - 6}\" y=\"{this[tick.Value] + 4}\">{tick.Label}</text>"
            );
        }

        html.Add(
            $"<text class=\"middle title\" transform=\"translate({x.LowPixel - 54} {(LowPixel + HighPixel) / 2})rotate(-90)\">{title}</text>"
        );
    }
}
