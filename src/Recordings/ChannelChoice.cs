using System.Globalization;

namespace EmgHil.Recordings;

/// <summary>Which of a file's channels are read, and in which unit.</summary>
internal sealed class ChannelChoice
{
    public const int MostChannels = 4096;
    public const string HoldsNoNumbers = "without numbers";
    private const double SameRateTolerance = 1e-5;
    private readonly string _path;
    private readonly ReadOptions _options;

    public ChannelChoice(IReadOnlyList<FileChannel> all, string path, ReadOptions options)
    {
        _path = path;
        _options = options;
        ChannelNames.MakeUnique(all);
        All = all;
        List<FileChannel> usual = Biopotentials(all);
        Named = options.Channels is null ? usual : [.. options.Channels.SelectMany(name => Find(name, all, usual))];
        if (Named.Count == 0)
        {
            throw all.All(channel => channel.IsClock || channel.WhyLeftOut == HoldsNoNumbers)
                ? Problem.In(
                    path,
                    $"there is no channel in this file, only times, counters or text. Is it the right file?"
                )
                : Problem.In(
                    path,
                    $"none of {Problem.List(all.Where(c => !c.IsClock).Select(c => c.Name))} looks like a biopotential. Name those to read with {options.Spell("channels", "NAME")}."
                );
        }

        if (
            options.Channels is not null
            && Named.CountBy(channel => channel.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice
        )
        {
            throw Problem.In(path, $"the channel {Problem.Quote(twice)} is asked for twice. Name each once.");
        }

        LeftOut = options.Channels is null ? [.. all.Except(Named).Where(channel => !channel.IsClock)] : [];
        Read =
        [
            .. Named.Where(channel => !(Math.Abs((channel.RateHz / Named[0].RateHz ?? 1) - 1) > SameRateTolerance)),
        ];
        if (Read.Count < Named.Count && !options.OnlyDescribes)
        {
            throw Problem.In(path, $"{MixedRates()}");
        }

        CheckUnits();
        if (options.IsFirstOfItsKind)
        {
            WarnOfUnknownUnits();
        }
    }

    /// <summary>Every channel of the file, read or not.</summary>
    public IReadOnlyList<FileChannel> All { get; }

    /// <summary>The channels asked for, or else the biopotentials.</summary>
    public IReadOnlyList<FileChannel> Named { get; }

    /// <summary>The same, but when a file of mixed rates is only being described, just those at the first one's rate.</summary>
    public IReadOnlyList<FileChannel> Read { get; }

    /// <summary>The channels that were passed over without the user's saying so.</summary>
    public IReadOnlyList<FileChannel> LeftOut { get; }

    public SignalUnit UnitOf(FileChannel channel) => channel.Unit ?? _options.Unit ?? SignalUnit.Counts;

    /// <summary>The power of ten by which the file's values are multiplied.</summary>
    public int ExponentOf(FileChannel channel) => _options.OnlyDescribes ? 0 : UnitOf(channel).MicrovoltExponent();

    /// <summary>The channels' names with the reason for each, those of one reason together.</summary>
    public static IEnumerable<string> Reasons(IEnumerable<FileChannel> leftOut) =>
        leftOut
            .GroupBy(channel => channel.WhyLeftOut)
            .Select(group => $"{Problem.List(group.Select(channel => channel.Name))} ({group.Key})");

    public string MixedRates()
    {
        IEnumerable<string> groups = Named
            .GroupBy(channel => channel.RateHz)
            .Take(8)
            .Select(group =>
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{Problem.List(group.Select(channel => channel.Name))} at {group.Key:G7} Hz"
                )
            );
        return $"the channels have different rates: {string.Join("; ", groups)}. Choose channels of one rate with {_options.Spell("channels", "NAME")}.";
    }

    private List<FileChannel> Biopotentials(IReadOnlyList<FileChannel> all)
    {
        List<FileChannel> found = [.. all.Where(channel => channel.IsBiopotential)];
        string[] unitless = [.. found.Where(channel => channel.Unit is null).Select(channel => channel.Name)];
        if (_options.Unit is null && unitless.Length > 0 && unitless.Length < found.Count)
        {
            foreach (FileChannel channel in found.Where(channel => channel.Unit is null))
            {
                channel.LeaveOut(
                    $"no unit when other channels have one; to read all, give {_options.Spell("unit", "uV")}"
                );
            }

            found.RemoveAll(channel => channel.Unit is null);
        }

        return found;
    }

    private FileChannel[] Find(string name, IReadOnlyList<FileChannel> all, List<FileChannel> usual)
    {
        string bare = ChannelNames.SplitUnit(name).Name;
        FileChannel? match = all.FirstOrDefault(channel => channel.Name == name)
            ?? all.FirstOrDefault(channel => channel.Heading == name)
            ?? all.FirstOrDefault(channel => channel.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? all.FirstOrDefault(channel => channel.Heading.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? all.FirstOrDefault(channel => channel.Name.Equals(bare, StringComparison.OrdinalIgnoreCase));
        if (match is not null)
        {
            return [match];
        }

        FileChannel[] group = [.. all.Where(channel => name.Equals(channel.Group, StringComparison.OrdinalIgnoreCase))];
        if (group.Length > 0)
        {
            return group;
        }

        string[] ends = name.Split('-', 2);
        if (
            int.TryParse(ends[0], CultureInfo.InvariantCulture, out int first)
            && int.TryParse(ends[^1], CultureInfo.InvariantCulture, out int last)
        )
        {
            return first >= 1 && first <= last && last <= usual.Count
                ? [.. usual[(first - 1)..last]]
                : throw Problem.In(
                    _path,
                    $"there is no channel {name}: the numbers run from 1 to {usual.Count}, for {Problem.List(usual.Select(c => c.Name))}."
                );
        }

        throw Problem.In(
            _path,
            $"there is no channel {Problem.Quote(name)}. Choose from {Problem.List(usual.Union(all.Where(channel => !channel.IsClock)).Select(channel => channel.Name))}."
        );
    }

    private void WarnOfUnknownUnits()
    {
        foreach (FileChannel channel in Named.Where(channel => channel.Unit is null && _options.Unit is null))
        {
            if (
                ChannelNames.SplitBrackets(channel.Name) is (_, string inside)
                && (inside is [.., 'V'] || !System.Text.Ascii.IsValid(inside))
            )
            {
                _options.Tell(
                    _path,
                    $"{Problem.Quote(inside)} in {Problem.Quote(channel.Name)} is not a unit that emghil knows, so the values are counts. Give the unit with {_options.Spell("unit", "mV")}."
                );
                return;
            }
        }
    }

    private void CheckUnits()
    {
        // With a channel that has no unit, the option is for that one.
        if (_options.Unit is { } given && Named.All(channel => channel.Unit is not null && channel.Unit != given))
        {
            throw Problem.In(
                _path,
                $"the file says that {Problem.Quote(Named[0].Name)} is in {UnitOf(Named[0]).Symbol()}, not {given.Symbol()}. Leave out {_options.Spell("unit", given.Symbol())}."
            );
        }

        if (
            Named.FirstOrDefault(channel => UnitOf(channel) == SignalUnit.Counts) is { } unscaled
            && Named.Any(channel => channel.Unit is not null)
        )
        {
            throw Problem.In(
                _path,
                $"{Problem.Quote(unscaled.Name)} has no unit of voltage, and other channels have. Read it on its own, or give its unit with {_options.Spell("unit", "uV")}."
            );
        }
    }
}
