namespace EmgHil.Harness.Results.Parts;

/// <param name="Title">The quantity and its unit, as in "frequency, Hz".</param>
internal sealed record Axis(string Title)
{
    /// <summary>Null fits the data.</summary>
    public double? Min { get; init; }

    public double? Max { get; init; }

    /// <summary>Null gives round numbers.</summary>
    public IReadOnlyList<Tick>? Ticks { get; init; }
}

/// <summary>Points of one colour. A NaN is left out, and breaks the line.</summary>
internal sealed record Series(string Name, double[] X, double[] Y);

/// <summary>Lines or dots on a pair of axes.</summary>
internal sealed record Plot(string Title, Axis X, Axis Y, params IReadOnlyList<Series> Series) : Part
{
    /// <summary>How many series can be told apart.</summary>
    public const int Colours = 8;

    private const int Width = 540,
        Height = 270,
        Left = 68,
        Right = 522,
        Top = 8,
        Bottom = 228;

    private const int RowHeight = 22;
    private const double LetterWidth = 8.5;

    public bool HasLines { get; init; } = true;

    public bool HasDots { get; init; }

    /// <summary>Values by percentile, from 0 to 100, on an axis that gives each further 9 the same room. The 100th is left out.</summary>
    public static Plot OfPercentiles(string title, Axis y, params IReadOnlyList<Series> series)
    {
        static double Nines(double percentile) => percentile < 100 ? -Math.Log10(1 - (percentile / 100)) : double.NaN;
        Tick[] ticks =
        [
            .. ((double[])[0, 50, 90, 99, 99.9, 99.99, 99.999, 99.9999]).Select(percentile => new Tick(
                Nines(percentile),
                $"{percentile}"
            )),
        ];
        return new(
            title,
            new Axis("percentile, %") { Min = 0, Ticks = ticks },
            y,
            [.. series.Select(one => one with { X = [.. one.X.Select(Nines)] })]
        );
    }

    /// <summary>A dot for each category in each series. Names that would not fit under the axis stand beside it, a row each.</summary>
    public static Plot OfCategories(
        string title,
        string kind,
        string[] categories,
        Axis y,
        (string Name, double[] Values)[] series
    )
    {
        const int LettersAcross = 70;
        bool namesFit = (categories.Max(name => name.Length) + 1) * categories.Length <= LettersAcross;
        double[] Places(int number) =>
            [
                .. categories.Select(
                    (_, index) => index + 1 + ((number - ((series.Length - 1) / 2.0)) * 0.5 / series.Length)
                ),
            ];
        var names = new Axis(namesFit ? kind : "")
        {
            Min = 0.5,
            Max = categories.Length + 0.5,
            Ticks =
            [
                .. categories.Select((name, index) => new Tick(namesFit ? index + 1 : categories.Length - index, name)),
            ],
        };
        Series Dots((string Name, double[] Values) one, int number) =>
            namesFit
                ? new Series(one.Name, Places(number), one.Values)
                : new Series(one.Name, one.Values, [.. Places(number).Select(place => categories.Length + 1 - place)]);

        return new(title, namesFit ? names : y, namesFit ? y : names, [.. series.Select(Dots)])
        {
            HasLines = false,
            HasDots = true,
        };
    }

    public override void Write(Html html)
    {
        IReadOnlyList<Tick> rows = HasLines ? [] : Y.Ticks ?? [];
        double left = Math.Clamp(
            rows.Select(row => 12 + (LetterWidth * row.Label.Length)).DefaultIfEmpty().Max(),
            Left,
            Width * 0.6
        );
        int bottom = Math.Max(Bottom, Top + (RowHeight * rows.Count));
        Scale x = Fit(X, one => one.X, left, Right);
        Scale y = Fit(Y, one => one.Y, bottom, Top);
        html.Add(
            $"<figure><figcaption>{Title}</figcaption><svg viewBox=\"0 0 {Width} {Height + bottom - Bottom}\" role=\"img\" aria-label=\"{Title}\">"
        );
        y.DrawBeside(html, x, TicksOf(Y, y, 28), Y.Title);
        x.DrawBelow(html, y, TicksOf(X, x, 44), X.Title);
        for (int index = 0; index < Series.Count; index++)
        {
            if (HasLines)
            {
                Draw(html, index, x, y, asDots: false);
            }

            if (HasDots)
            {
                Draw(html, index, x, y, asDots: true);
            }
        }

        html.Add($"</svg><p class=\"legend\">");
        for (int index = 0; index < Series.Count; index++)
        {
            html.Add($"<span><i class=\"c{index % Colours}\"></i>{Series[index].Name}</span>");
        }

        html.Add($"</p></figure>\n");
    }

    private static IEnumerable<Tick> TicksOf(Axis axis, Scale scale, double pixelsApart) =>
        axis.Ticks?.Where(tick => tick.Value >= scale.Low && tick.Value <= scale.High) ?? scale.RoundTicks(pixelsApart);

    private Scale Fit(Axis axis, Func<Series, double[]> values, double lowPixel, double highPixel)
    {
        double least = axis.Min ?? double.NaN;
        double most = axis.Max ?? double.NaN;
        foreach (Series one in Series)
        {
            foreach (double value in values(one))
            {
                (least, most) = double.IsFinite(value)
                    ? (double.MinNumber(least, value), double.MaxNumber(most, value))
                    : (least, most);
            }
        }

        var roomy = Scale.Around(least, most, lowPixel, highPixel);
        return roomy with { Low = axis.Min ?? roomy.Low, High = axis.Max ?? roomy.High };
    }

    private void Draw(Html html, int index, Scale x, Scale y, bool asDots)
    {
        (_, double[] xs, double[] ys) = Series[index];
        html.Add($"<path class=\"{(asDots ? "dots" : "line")} c{index % Colours}\" d=\"");
        bool joins = false;
        for (int point = 0; point < Math.Min(xs.Length, ys.Length); point++)
        {
            bool isKnown = double.IsFinite(xs[point] + ys[point]);
            if (isKnown)
            {
                // A stroke of no length shows as its round cap.
                html.Add($"{(joins ? " " : "M")}{x[xs[point]]} {y[ys[point]]}{(asDots ? "h0" : "")}");
            }

            joins = isKnown && !asDots;
        }

        html.Add($"\"/>");
    }
}
