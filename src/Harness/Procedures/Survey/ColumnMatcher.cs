namespace EmgHil.Harness.Procedures.Survey;

/// <summary>Finds the columns that are a straight-line function of a channel's codes, to the last digit that they show.</summary>
internal sealed class ColumnMatcher(FirmwareSurvey survey)
{
    public const int FewestRows = 24;

    private const int MostFramesLate = 600;
    private const int FewestSteps = 8;

    // Firmware computes in floats of 24 bits.
    private const double RelativeError = 4e-7;

    private readonly List<ReadFrame> _frames = survey.Frames;
    private readonly int _channels = survey.Frames[0].Codes.Length;

    /// <summary>The longest run of rows in which some column is some channel.</summary>
    /// <param name="columns">The candidates.</param>
    /// <param name="rows">How many rows there are.</param>
    /// <param name="framesPerRow">How many frames each row stands for.</param>
    /// <param name="sentPs">When each row had been sent.</param>
    public (Alignment Alignment, ChannelColumn Anchor)? Align(
        IReadOnlyList<Column> columns,
        int rows,
        int framesPerRow,
        Func<int, long> sentPs
    )
    {
        // The first frames of a stream are often unsettled or torn, and so may be any others.
        foreach (int firstRow in ((int[])[3, rows / 3, 2 * rows / 3]).Where(row => rows - row >= FewestRows))
        {
            int latest = survey.FrameAt(sentPs(firstRow));
            (Alignment Alignment, ChannelColumn Anchor)[] found =
            [
                .. columns.SelectMany(column =>
                    AlignColumn(column, new(firstRow, rows - firstRow, latest, framesPerRow))
                ),
            ];
            if (found.Length > 0)
            {
                // A coarse column also fits the frames beside the right one.
                return found.MaxBy(match => (Fineness(match.Anchor), match.Alignment.Rows));
            }
        }

        return null;
    }

    /// <summary>The channels of a frame in the order of their columns, all read in the one way that finds the most.</summary>
    public List<ChannelColumn> FindChannels(IReadOnlyList<Column> columns, Alignment alignment)
    {
        List<ChannelColumn> best = columns
            .SelectMany(column => Enumerable.Range(0, _channels).Select(channel => Fit(column, channel, alignment)))
            .OfType<ChannelColumn>()
            .GroupBy(match => (match.Column.Type, match.IsExact))
            .Select(OneEach)
            .MaxBy(matches => (matches.Count, matches[0].IsExact, Fineness(matches[0]), matches[0].Column.Width))
            ?? [];

        // A channel that is switched off never changes, so it is known only by lying beside one that does.
        for (int i = 0; i < best.Count; i++)
        {
            if (Neighbour(best, best[i], -1, columns, alignment) is { } before)
            {
                best.Insert(i, before);
                i--;
            }
            else if (Neighbour(best, best[i], 1, columns, alignment) is { } after)
            {
                best.Insert(i + 1, after);
            }
        }

        return best;
    }

    public bool IsStatus(Column column, Alignment alignment) =>
        alignment.Steps.All(step =>
            column.ValueAt(alignment.FirstRow + step) == _frames[alignment.FrameAt(step)].Status
        );

    /// <summary>Whether the column goes up by so much with each row, and wraps at so many bits.</summary>
    public static bool Counts(Column column, Alignment alignment, int by, int bits) =>
        alignment
            .Steps.Skip(1)
            .Select(step => alignment.FirstRow + step)
            .Select(row => column.ValueAt(row) - column.ValueAt(row - 1))
            .All(rise => rise == by || rise == by - (1L << bits));

    /// <summary>The least-squares line, if no row is further from it than its rounding explains.</summary>
    public ChannelColumn? Fit(Column column, int channel, Alignment alignment)
    {
        if (
            alignment.FirstFrame < 0
            || alignment.FrameAt(alignment.Rows - 1) >= _frames.Count
            || !MayFit(Probe(column, alignment), column.Step, channel, alignment)
        )
        {
            return null;
        }

        double[] values = [.. alignment.Steps.Select(step => column.ValueAt(alignment.FirstRow + step))];
        double[] codes = [.. alignment.Steps.Select(step => (double)_frames[alignment.FrameAt(step)].Codes[channel])];
        double meanValue = values.Average();
        double meanCode = codes.Average();
        double slope =
            codes.Zip(values, (code, value) => (code - meanCode) * (value - meanValue)).Sum()
            / codes.Sum(code => (code - meanCode) * (code - meanCode));
        double offset = meanValue - (slope * meanCode);
        double tolerance = Tolerance(column.Step, values.Max(Math.Abs));

        // A clock or a counter, which only rises, also fits a short stretch of a sine.
        bool fits =
            values.Max() - values.Min() >= FewestSteps * tolerance
            && values.Zip(values.Skip(1)).Any(pair => pair.Second < pair.First)
            && codes.Zip(values).All(pair => Math.Abs((slope * pair.First) + offset - pair.Second) <= tolerance);
        return fits ? new(column, channel, slope, Math.Abs(offset) <= tolerance ? 0 : offset) : null;
    }

    private static double Tolerance(double step, double largest) => (1.1 * step) + (RelativeError * largest);

    /// <summary>The share of a code that the column shows, as a power of two, and at most all of it.</summary>
    private static double Fineness(ChannelColumn match) =>
        match.Column.Step == 0 ? 0 : Math.Min(0, Math.Round(Math.Log2(Math.Abs(match.Slope) / match.Column.Step)));

    private static double[] Probe(Column column, Alignment alignment) =>
        [
            column.ValueAt(alignment.FirstRow),
            column.ValueAt(alignment.FirstRow + (FewestRows / 2)),
            column.ValueAt(alignment.FirstRow + FewestRows - 1),
        ];

    // Channels that carry the same test signal can fit each other's columns, and are then taken in order.
    private static List<ChannelColumn> OneEach(IEnumerable<ChannelColumn> matches)
    {
        List<ChannelColumn> chosen = [];
        foreach (ChannelColumn match in matches.OrderBy(match => match.Column.Position).ThenBy(match => match.Channel))
        {
            bool isFree = chosen is [] || chosen[^1].Column.Position + match.Column.Width <= match.Column.Position;
            if (isFree && chosen.All(earlier => earlier.Channel != match.Channel))
            {
                chosen.Add(match);
            }
        }

        return chosen;
    }

    /// <summary>A quick test that three rows lie on a line.</summary>
    private bool MayFit(double[] values, double step, int channel, Alignment alignment)
    {
        double first = _frames[alignment.FirstFrame].Codes[channel];
        double toMiddle = _frames[alignment.FrameAt(FewestRows / 2)].Codes[channel] - first;
        double toLast = _frames[alignment.FrameAt(FewestRows - 1)].Codes[channel] - first;
        double area = ((values[1] - values[0]) * toLast) - ((values[2] - values[0]) * toMiddle);
        double largest = Math.Max(Math.Abs(values[0]), Math.Max(Math.Abs(values[1]), Math.Abs(values[2])));
        double reach = Math.Abs(toMiddle) + Math.Abs(toLast) + Math.Abs(toLast - toMiddle);
        return Math.Abs(area) <= Tolerance(step, largest) * reach;
    }

    private IEnumerable<(Alignment, ChannelColumn)> AlignColumn(Column column, Alignment latest)
    {
        double[] probe = Probe(column, latest);
        if (!probe.All(double.IsFinite) || probe.All(value => value == probe[0]))
        {
            yield break;
        }

        for (int frame = latest.FirstFrame; frame >= Math.Max(0, latest.FirstFrame - MostFramesLate); frame--)
        {
            int mostRows = Math.Min(latest.Rows, ((_frames.Count - 1 - frame) / latest.FramesPerRow) + 1);
            Alignment shortest = latest with { FirstFrame = frame, Rows = FewestRows };
            for (int channel = 0; channel < _channels && mostRows >= FewestRows; channel++)
            {
                if (!MayFit(probe, column.Step, channel, shortest))
                {
                    continue;
                }

                for (int rows = mostRows; rows >= FewestRows; rows = rows * 2 / 3)
                {
                    if (Fit(column, channel, shortest with { Rows = rows }) is { } match && IsPlausible(match))
                    {
                        yield return (shortest with { Rows = rows }, match);
                        yield break;
                    }
                }
            }
        }
    }

    // A short stretch of one sine fits a stretch of another, or its own mirror image, but then only with an odd offset.
    private static bool IsPlausible(ChannelColumn match) =>
        match.Offset == 0 || (match.Slope > 0 && Math.Abs(match.Slope) >= match.Column.Step / 300);

    private ChannelColumn? Neighbour(
        List<ChannelColumn> known,
        ChannelColumn of,
        int side,
        IReadOnlyList<Column> columns,
        Alignment alignment
    )
    {
        int channel = of.Channel + side;
        int position = of.Column.Position + (side * of.Column.Width);
        Column? column = columns.FirstOrDefault(each => each.Position == position && each.Type == of.Column.Type);
        if (
            column is null
            || channel < 0
            || channel >= _channels
            || known.Any(match => match.Channel == channel || Math.Abs(match.Column.Position - position) < column.Width)
        )
        {
            return null;
        }

        bool agrees = alignment.Steps.All(step =>
        {
            double expected = (of.Slope * _frames[alignment.FrameAt(step)].Codes[channel]) + of.Offset;
            double error = Math.Abs(column.ValueAt(alignment.FirstRow + step) - expected);
            return error <= Tolerance(of.Column.Step, Math.Abs(expected));
        });
        return agrees ? of with { Column = column, Channel = channel } : null;
    }
}
