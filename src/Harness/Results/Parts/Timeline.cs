namespace EmgHil.Harness.Results.Parts;

/// <summary>A stretch of time, or an instant.</summary>
internal sealed record Period(double FromSeconds, double ToSeconds, string? Label = null);

/// <summary>What a track shows, which sets its colour. The periods of some also shade the lanes.</summary>
internal enum TrackKind
{
    Activity,
    Fault,
    LeadOff,
    Loss,
    Failure,
}

/// <summary>A thin row of periods, above the lanes.</summary>
internal sealed record Track(string Name, TrackKind Kind, IReadOnlyList<Period> Periods);

/// <summary>A quantity over time, as its least and greatest value in each of many equal buckets. An empty bucket holds NaN.</summary>
internal sealed record Lane(string Name, string Unit, double[] Least, double[] Most)
{
    public int Height { get; init; } = 84;

    /// <summary>It is a range above zero and no waveform, so its scale starts at zero and its band is pale.</summary>
    public bool IsRange { get; init; }

    /// <summary>When an electrode was off. The scale does not stretch to what is in and beside these periods.</summary>
    public IReadOnlyList<Period> Off { get; init; } = [];
}

/// <summary>Tracks and lanes on one axis of time.</summary>
internal sealed record Timeline(
    string Title,
    double FromSeconds,
    double ToSeconds,
    IReadOnlyList<Track> Tracks,
    IReadOnlyList<Lane> Lanes
) : Part
{
    /// <summary>The lanes' width in pixels, and so the most buckets that are of use.</summary>
    public const int Pixels = 1000;

    private const int Left = 104,
        RightMargin = 16,
        NarrowPixels = 240,
        TrackHeight = 19,
        NameHeight = 22,
        AxisHeight = 40;
    private const double LetterWidth = 6.4,
        NarrowestMark = 2;

    /// <summary>The heel strikes, drawn as faint lines through the lanes.</summary>
    public double[] StrikeSeconds { get; init; } = [];

    public override void Write(Html html)
    {
        // Scaled down, the text could not be read, and scrolled, the names and scales would be lost. So a phone gets its own drawing.
        html.Add($"<figure class=\"wide\"><figcaption>{Title}</figcaption>");
        Draw(html, "timeline", Pixels);
        (this with { Lanes = [.. Lanes.Select(Thinned)], StrikeSeconds = [] }).Draw(
            html,
            "narrow-timeline",
            NarrowPixels
        );
        html.Add($"</figure>\n");
    }

    private static Lane Thinned(Lane lane)
    {
        int each = Math.Max(1, lane.Least.Length / NarrowPixels);
        return lane with
        {
            Least = [.. lane.Least.Chunk(each).Select(values => values.Aggregate(double.MinNumber))],
            Most = [.. lane.Most.Chunk(each).Select(values => values.Aggregate(double.MaxNumber))],
        };
    }

    private void Draw(Html html, string style, int pixels)
    {
        var x = new Scale(FromSeconds, ToSeconds, Left, Left + pixels);
        int top = Tracks.Count * TrackHeight,
            bottom = top + Lanes.Sum(lane => NameHeight + lane.Height);
        html.Add(
            $"<svg class=\"{style}\" viewBox=\"0 0 {Left + pixels + RightMargin} {bottom + AxisHeight}\" role=\"img\" aria-label=\"{Title}\">"
        );
        foreach (double seconds in StrikeSeconds)
        {
            html.Add($"<path class=\"grid\" d=\"M{x[seconds]} {top + NameHeight}V{bottom}\"/>");
        }

        for (int row = 0; row < Tracks.Count; row++)
        {
            Draw(html, Tracks[row], x, row * TrackHeight, bottom);
        }

        foreach (Lane lane in Lanes)
        {
            Draw(html, lane, x, top + NameHeight);
            top += NameHeight + lane.Height;
        }

        x.DrawBelow(html, new Scale(0, 1, bottom, 0), x.RoundTicks(50), "time, s");
        html.Add($"</svg>");
    }

    // Inside its period, or else on a side that has room.
    private static (double At, string Anchor) PlaceLabel(double from, double to, double needed, Scale x) =>
        needed switch
        {
            _ when needed < to - from => (from + 5, ""),
            _ when to + needed < x.HighPixel => (to + 7, ""),
            _ when from - needed > x.LowPixel => (from - 5, "end"),
            _ => (x.LowPixel + 5, ""),
        };

    private static void Shade(Html html, string style, Period period, Scale x, int top, int height)
    {
        double from = x[period.FromSeconds],
            width = Math.Max(NarrowestMark, x[period.ToSeconds] - from);
        html.Add($"<rect class=\"{style}\" x=\"{from}\" y=\"{top}\" width=\"{width}\" height=\"{height}\"/>");
    }

    private static void Draw(Html html, Track track, Scale x, int top, int bottom)
    {
        string style = track.Kind switch
        {
            TrackKind.Activity => "activity",
            TrackKind.Fault => "fault",
            TrackKind.LeadOff => "lead-off",
            TrackKind.Loss => "loss",
            _ => "failure",
        };
        html.Add(
            $"<g data-track=\"{track.Name}\"><text class=\"end\" x=\"{Left - 6}\" y=\"{top + 12}\">{track.Name}</text>"
        );
        Shade(html, "track", new Period(x.Low, x.High), x, top, TrackHeight - 3);
        foreach (Period period in track.Periods)
        {
            Shade(html, style, period, x, top, TrackHeight - 3);
            if (
                track.Kind is TrackKind.Loss
                || (track.Kind is TrackKind.Failure && period.FromSeconds == period.ToSeconds)
            )
            {
                Shade(html, $"{style} shadow", period, x, top, bottom - top);
            }

            double from = x[period.FromSeconds];
            double to = x[period.ToSeconds];
            double needed = 8 + (LetterWidth * period.Label?.Length ?? 0);
            if (period.Label is not null && (needed < to - from || track.Periods.Count == 1))
            {
                (double at, string anchor) = PlaceLabel(from, to, needed, x);
                html.Add($"<text class=\"label {anchor}\" x=\"{at}\" y=\"{top + 12}\">{period.Label}</text>");
            }
        }

        html.Add($"</g>\n");
    }

    private static void Draw(Html html, Lane lane, Scale x, int top)
    {
        int buckets = Math.Min(lane.Least.Length, lane.Most.Length);
        Scale y = Fit(lane, buckets, x, top);
        double nameLeft = Math.Clamp(x.HighPixel - (1.15 * LetterWidth * lane.Name.Length), 0, Left);
        html.Add(
            $"<g data-lane=\"{lane.Name}\"><text class=\"name\" x=\"{nameLeft}\" y=\"{top - 5}\">{lane.Name}</text>"
        );
        y.DrawBeside(html, x, y.RoundTicks(14), lane.Unit);
        html.Add(
            $"<svg x=\"{Left}\" y=\"{top}\" width=\"{x.HighPixel - x.LowPixel}\" height=\"{lane.Height}\" viewBox=\"-.5 {top} {Math.Max(1, buckets)} {lane.Height}\" preserveAspectRatio=\"none\">"
        );
        html.Add($"<path class=\"band{(lane.IsRange ? " pale" : "")}\" d=\"");
        for (int first = 0, end; first < buckets; first = end + 1)
        {
            for (end = first; end < buckets && !double.IsNaN(lane.Least[end] + lane.Most[end]); end++) { }

            Outline(html, lane, first, end, y);
        }

        html.Add($"\"/></svg>");
        foreach (Period off in lane.Off)
        {
            Shade(html, "off", off, x, top, lane.Height);
        }

        if (lane.Off.Count > 0)
        {
            html.Add($"<text class=\"end off\" x=\"{x.HighPixel}\" y=\"{top - 5}\">&#9632; lead-off or clipped</text>");
        }

        html.Add($"</g>\n");
    }

    private static Scale Fit(Lane lane, int buckets, Scale x, int top)
    {
        // The step to and from a rail spills over into the next bucket.
        bool[] ignored = new bool[buckets];
        Scale bucketAt = x with { LowPixel = 0, HighPixel = buckets };
        foreach (Period off in lane.Off)
        {
            for (
                int bucket = Math.Max(0, (int)Math.Round(bucketAt[off.FromSeconds]) - 2);
                bucket < Math.Min(buckets, Math.Round(bucketAt[off.ToSeconds]) + 2);
                bucket++
            )
            {
                ignored[bucket] = true;
            }
        }

        double least = lane.IsRange ? 0 : double.NaN;
        double most = double.NaN;
        for (int bucket = 0; bucket < buckets; bucket++)
        {
            (least, most) = ignored[bucket]
                ? (least, most)
                : (double.MinNumber(least, lane.Least[bucket]), double.MaxNumber(most, lane.Most[bucket]));
        }

        return double.IsNaN(least) && lane.Off.Count > 0
            ? Fit(lane with { Off = [] }, buckets, x, top)
            : Scale.Around(least, most, top + lane.Height, top);
    }

    // Along the greatest values and back along the least, in steps of whole pixels, which are short to write.
    private static void Outline(Html html, Lane lane, int first, int end, Scale y)
    {
        int previous = 0,
            count = end - first;
        for (int step = 0; step < 2 * count; step++)
        {
            int pixel = (int)
                Math.Round(y[step < count ? lane.Most[first + step] : lane.Least[end - 1 - (step - count)]]);
            _ =
                step == 0
                    ? html.Add($"M{first} {pixel}l")
                    : html.Add($"{Math.Sign(count - step)} {pixel - previous}{(step + 1 < 2 * count ? " " : "z")}");
            previous = pixel;
        }
    }
}
