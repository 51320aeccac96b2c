using System.Globalization;

namespace EmgHil.Pipeline.Features;

/// <summary>What a list of feature and set names asks for.</summary>
internal sealed class FeatureSelection
{
    public const string Amr = "AMR";
    public const string Ampi = "AMPI";
    private const int MostArOrder = 32;
    private const int MostRanked = 256;

    private readonly List<Feature> _perChannel = [];
    private readonly List<Ranking> _rankings = [];
    private int? _arOrder;

    public IReadOnlyList<Feature> PerChannel => _perChannel;

    public IReadOnlyList<Ranking> Rankings => _rankings;

    public int ArOrder => _arOrder ?? FeatureCatalog.DefaultArOrder;

    public static FeatureSelection Of(IEnumerable<string>? names)
    {
        var selection = new FeatureSelection();
        foreach (string name in names ?? [])
        {
            selection.Add(name?.Trim() ?? "");
        }

        return selection._perChannel.Count + selection._rankings.Count > 0
            ? selection
            : throw Refusal($"name at least one feature or set, such as MAV or TFAD.");
    }

    public static PipelineSettingsException Refusal(FormattableString message) =>
        new(nameof(PipelineSettings.Features), message);

    private static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static Feature? Find(string name) => Array.Find(FeatureCatalog.All, feature => Same(feature.Name, name));

    private static (string Name, int? Number) SplitNumber(string name) =>
        name.IndexOf('(') is > 0 and int open
        && name.EndsWith(')')
        && int.TryParse(name[(open + 1)..^1], CultureInfo.InvariantCulture, out int number)
            ? (name[..open].TrimEnd(), number)
            : (name, null);

    private void Add(string name)
    {
        (string stem, int? number) = SplitNumber(name);
        if (Same(stem, Amr) || Same(stem, Ampi))
        {
            AddRanking(new Ranking(stem.ToUpperInvariant(), number));
        }
        else if (Same(stem, "AR") && number is { } order)
        {
            UseArOrder(order);
            foreach (int lag in Enumerable.Range(1, order))
            {
                Add(new Feature(FormattableString.Invariant($"AR{lag}"), w => w.Autoregression[lag - 1]));
            }
        }
        else if (Find(name) is { } feature)
        {
            if (feature.Name is ['A', 'R', >= '1' and <= '9'])
            {
                UseArOrder(FeatureCatalog.DefaultArOrder);
            }

            Add(feature);
        }
        else
        {
            AddAliasOrSet(name);
        }
    }

    private void AddAliasOrSet(string name)
    {
        foreach ((string alias, string means) in FeatureCatalog.Aliases)
        {
            if (Same(alias, name))
            {
                Add(Find(means)! with { Name = alias });
                return;
            }
        }

        foreach ((string set, string members) in FeatureCatalog.Sets)
        {
            if (Same(set, name))
            {
                Array.ForEach(members.Split(' '), Add);
                return;
            }
        }

        throw Refusal($"unknown feature or set '{name}'.");
    }

    private void Add(Feature feature)
    {
        if (!_perChannel.Exists(other => other.Name == feature.Name))
        {
            _perChannel.Add(feature);
        }
    }

    private void AddRanking(Ranking ranking)
    {
        if (ranking.Count is < 1 or > MostRanked)
        {
            throw Refusal($"{ranking.Name} ranks 1 to {MostRanked} channels, not {ranking.Count}.");
        }

        Ranking? earlier = _rankings.Find(other => other.Name == ranking.Name);
        if (earlier is null)
        {
            _rankings.Add(ranking);
        }
        else if (earlier != ranking)
        {
            throw Refusal($"{ranking.Name} is asked for twice, with different numbers of channels. Keep one.");
        }
    }

    private void UseArOrder(int order)
    {
        if (order is < 1 or > MostArOrder)
        {
            throw Refusal($"the order of AR must be 1 to {MostArOrder}, not {order}.");
        }

        _arOrder =
            _arOrder is null || _arOrder == order
                ? order
                : throw Refusal(
                    $"AR is asked for with orders {_arOrder} and {order}, and both would have a column AR1. Keep one."
                );
    }
}

/// <summary>AMR or AMPI, and how many channels it ranks if the user said.</summary>
internal sealed record Ranking(string Name, int? Count);
