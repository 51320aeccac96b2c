using EmgHil.Pipeline.Features;

namespace EmgHil.Pipeline;

/// <summary>
/// What <see cref="PipelineSettings.Features"/> may hold, in any letter case. Three names also take a number: AR(p) is AR1 to ARp of a model of
/// order p, and AMR(r) and AMPI(r) rank r channels.
/// </summary>
public static class FeatureNames
{
    /// <summary>Every feature, with the other names that some have.</summary>
    public static IReadOnlyList<string> Features { get; } =
    [
        .. FeatureCatalog.All.Select(feature => feature.Name),
        FeatureSelection.Amr,
        FeatureSelection.Ampi,
        .. FeatureCatalog.Aliases.Select(alias => alias.Name),
    ];

    /// <summary>Every named set.</summary>
    public static IReadOnlyList<string> Sets { get; } = [.. FeatureCatalog.Sets.Select(set => set.Name)];

    /// <summary>The features of one channel that the names stand for, in order and without repeats, as <see cref="FeatureColumn.Feature"/> spells them.</summary>
    /// <exception cref="PipelineSettingsException">A name is unknown.</exception>
    public static IReadOnlyList<string> Expand(params IEnumerable<string> names) =>
        [.. FeatureSelection.Of(names).PerChannel.Select(feature => feature.Name)];
}
