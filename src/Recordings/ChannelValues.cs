namespace EmgHil.Recordings;

/// <summary>Settles from their values the channels whose names leave a doubt, and finds labels under any name.</summary>
internal static class ChannelValues
{
    /// <summary>How far a file is searched for a change of label.</summary>
    public const int MostRowsSearched = 500_000;

    private const int FewestValues = 8;
    private const double LargestLabel = 1000;
    private const int ShortestMeanStep = 20;

    // A sine at 1/45 of the rate. Muscle sampled at up to 4 kHz is rougher, and movement far smoother.
    private const double RoughnessOfSignal = 0.02;

    /// <param name="channels">The file's series of numbers, without its time and counter.</param>
    /// <param name="search">Gives each search its channel's values from the start, until all have failed.</param>
    /// <param name="path">The file.</param>
    /// <param name="options">Takes the warnings.</param>
    public static void Judge(
        IReadOnlyList<FileChannel> channels,
        Action<StepSearch[]> search,
        string path,
        ReadOptions options
    )
    {
        SettleDoubts(channels, path, options);
        FindLabels(channels, search, path, options);
    }

    /// <summary>Whether values go up and down as no time or counter does.</summary>
    public static bool Swings(List<double> values) =>
        values.Count >= FewestValues
        && 5 * values.Zip(values.Skip(1)).Count(pair => pair.Second < pair.First) > values.Count
        && values.Distinct().Skip(4).Any();

    /// <summary>Whether values never fall, and keep an even pace.</summary>
    public static bool Rises(List<double> values)
    {
        if (values.Count < FewestValues)
        {
            return false;
        }

        int falls = values.Zip(values.Skip(1)).Count(pair => pair.Second < pair.First);
        int quarter = values.Count / 4;
        double[] paces =
        [
            .. Enumerable.Range(0, 3).Select(part => values[(part + 1) * quarter] - values[part * quarter]).Order(),
        ];
        return falls <= values.Count / 200 && paces[0] > 0 && (paces[1] < 1.2 * paces[0] || paces[2] < 1.2 * paces[1]);
    }

    private static void SettleDoubts(IReadOnlyList<FileChannel> channels, string path, ReadOptions options)
    {
        FileChannel[] doubtful =
        [
            .. channels.Where(channel => channel is { IsBiopotential: true, Doubt: not Doubt.None }),
        ];
        if (doubtful.Length == 0)
        {
            return;
        }

        // Beside envelopes, a smooth column is one more envelope.
        double smoothest = channels
            .Where(channel => channel is { IsBiopotential: true, Doubt: Doubt.None })
            .Min(channel => Roughness(channel.Sample))
            ?? double.PositiveInfinity;
        double least = Math.Min(RoughnessOfSignal, smoothest / 10);
        var unsure = new List<string>();
        foreach (FileChannel channel in doubtful)
        {
            double? roughness = Roughness(channel.Sample);
            if (channel.Doubt == Doubt.Word && !(roughness >= least && !IsSteps(channel.Sample)))
            {
                channel.LeaveOut("named as a marker or a label, with values unlike a muscle's");
            }
            else if (roughness < least)
            {
                string unit = ChannelNames.SplitUnit(channel.Heading).Unit;
                channel.LeaveOut($"changing slowly, so taken to be in {Problem.Quote(unit)}");
            }
            else if (channel.Doubt == Doubt.Word || channel.Heading is [.., >= 'a', _] and not [.., 'R', 'a', 'd'])
            {
                unsure.Add(channel.Name);
            }
        }

        if (unsure.Count > 0 && options is { Channels: null, IsFirstOfItsKind: true })
        {
            options.Tell(
                path,
                $"kept {Problem.List(unsure)}: the name suggests another sensor, and the values a muscle. Choose with {options.Spell("channels", "NAME")}."
            );
        }
    }

    private static void FindLabels(
        IReadOnlyList<FileChannel> channels,
        Action<StepSearch[]> search,
        string path,
        ReadOptions options
    )
    {
        FileChannel[] varied = [.. channels.Where(channel => channel.IsBiopotential && !IsSteps(channel.Sample))];
        if (varied.Length == 0)
        {
            return;
        }

        // ch4 beside ch3 is a dead channel, whatever it holds.
        HashSet<string> stems = [.. varied.Select(Stem).Where(stem => stem.Length > 0)];
        StepSearch[] searches =
        [
            .. channels
                .Where(channel => channel is { IsBiopotential: true, Unit: null, Sample.Count: >= ShortestMeanStep })
                .Where(channel => IsSteps(channel.Sample) && !stems.Contains(Stem(channel)))
                .Where(channel => !ChannelNames.SaysMuscle(channel.Name))
                .Select(channel => new StepSearch(channel)),
        ];
        if (searches.Length > 0)
        {
            search(searches);
        }

        foreach (StepSearch found in searches.Where(found => !found.HasFailed))
        {
            FileChannel channel = found.Channel;
            if (found.Changes > 0)
            {
                channel.HoldsSteps = true;
                channel.LeaveOut("a few whole numbers that each last, as labels do");
            }
            else if (channel.Heading.Length > 0 && options is { Channels: null, IsFirstOfItsKind: true })
            {
                options.Tell(
                    path,
                    $"{Problem.Quote(channel.Name)} stays at {channel.Sample[0]}, and is read as a channel. If it is a label, name the others with {options.Spell("channels", "NAME")}."
                );
            }
        }
    }

    private static string Stem(FileChannel channel) => string.Concat(ChannelNames.Words(channel.Heading));

    private static bool IsSteps(List<double> values) =>
        values.TrueForAll(MayBeLabel)
        && values.Zip(values.Skip(1)).Count(pair => pair.First != pair.Second) * ShortestMeanStep <= values.Count;

    private static bool MayBeLabel(double value) => double.IsInteger(value) && value is >= -1 and < LargestLabel;

    // The variance of the steps over that of the values about their trend: 2 for white noise. Null if there is nothing to tell by.
    private static double? Roughness(List<double> values)
    {
        if (values.Count < FewestValues || values.Min() == values.Max())
        {
            return null;
        }

        double slope = (values[^1] - values[0]) / (values.Count - 1);
        double[] level = [.. values.Select((value, i) => value - (slope * i))];
        double mean = level.Average();
        double spread = level.Sum(value => (value - mean) * (value - mean));
        double steps = level.Zip(level.Skip(1)).Sum(pair => Math.Pow(pair.Second - pair.First, 2));

        // What is left of a straight line is its rounding.
        return spread * 1e4 < Math.Pow(slope * values.Count, 2) * values.Count ? 0 : steps / spread;
    }

    /// <summary>Follows a channel for as long as it could be a label.</summary>
    internal sealed class StepSearch(FileChannel channel)
    {
        private double _last;
        private long _count;

        public FileChannel Channel => channel;

        public long Changes { get; private set; }

        public bool HasFailed { get; private set; }

        public void Add(double value)
        {
            Changes += _count++ > 0 && value != _last ? 1 : 0;
            _last = value;
            HasFailed |= !MayBeLabel(value) || Changes > 4 + (_count / ShortestMeanStep);
        }
    }
}
