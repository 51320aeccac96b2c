using EmgHil.Ads1298Emulator;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.Pipeline.Features;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;

namespace EmgHil.Harness.Scenarios.Reference;

/// <summary>One list of the names that users can write, each with a line about it, taken from the table that the product itself uses.</summary>
internal sealed record Topic(string Name, Func<IEnumerable<(string Name, string About)>> Entries)
{
    public static Topic Measurements { get; } =
        new("measurements", () =>
            Measured.All.Select(measurement =>
                (
                    measurement.Name,
                    $"{measurement.Help}{UnitOf(measurement)}{(measurement.PerChannel ? " For each channel." : "")}"
                )
            )
        );

    public static Topic Faults { get; } = new("faults", () => KeysOf(typeof(FaultSection), ""));

    public static Topic Keys { get; } = new("keys", () => KeysOf(typeof(ScenarioSection), ""));

    public static IReadOnlyList<Topic> All { get; } =
    [
        new("features", () => FeatureNames.Features.Select(name => (name, AboutFeature(name)))),
        new("sets", () => FeatureCatalog.Sets),
        new("presets", () => PipelinePreset.All.Select(preset => (preset.Name, AboutPreset(preset)))),
        new("muscles", () =>
            Muscle.BuiltIn.Select(muscle =>
                (
                    muscle.Name,
                    $"{muscle.FullEffortMicrovolts} uV RMS at full effort; picks up {string.Join(", ", muscle.Neighbours.DefaultIfEmpty("no other"))}"
                )
            )
        ),
        new("activities", () => MotorActivity.BuiltIn.Select(activity => (activity.Name, AboutActivity(activity)))),
        Faults,
        new("rules", () =>
            Rule.All.Select(rule =>
                (
                    rule.Name,
                    $"[{rule.Grade.ToString().ToLowerInvariant()}; {rule.Harm ?? $"datasheet {rule.Section}"}] {rule.Mistake}"
                )
            )
        ),
        Measurements,
        Keys,
    ];

    private static string UnitOf(Measurement measurement) =>
        measurement.Unit == Unit.Share ? " A share."
        : measurement.Unit.Symbol is "" ? ""
        : $" In {measurement.Unit.Symbol}.";

    private static string AboutFeature(string name)
    {
        if (FeatureCatalog.Aliases.FirstOrDefault(alias => alias.Name == name).Means is { } meant)
        {
            return $"another name for {meant}";
        }

        string[] sets = [.. FeatureNames.Sets.Where(set => FeatureNames.Expand(set).Contains(name))];
        return name is FeatureSelection.Amr or FeatureSelection.Ampi ? "ranks the channels"
            : sets.Length == 0 ? "in no set"
            : $"in {string.Join(", ", sets)}";
    }

    private static string AboutPreset(PipelinePreset preset) =>
        $"{string.Join(" and ", preset.Settings.Features)} of {Unit.Seconds.Format(preset.Settings.WindowSeconds)} windows, then {preset.Classifier}; recorded at {preset.RateHz} Hz";

    private static string AboutActivity(MotorActivity activity) =>
        activity.Kind switch
        {
            ActivityKind.Gait => $"strides of {Unit.Seconds.Format(activity.CycleSeconds)}",
            ActivityKind.Repeated => $"a movement of {Unit.Seconds.Format(activity.CycleSeconds)}, repeated",
            ActivityKind.Guided => "every muscle at exactly the stated effort",
            _ => "held",
        };

    private static IEnumerable<(string, string)> KeysOf(Type section, string prefix) =>
        SectionKey
            .Of(section)
            .SelectMany(key =>
            {
                Type inner = key.ValueType;
                string path = prefix + key.Name;
                for (; inner.IsGenericType; inner = inner.GenericTypeArguments[^1])
                {
                    path += inner.GenericTypeArguments.Length == 2 ? ".NAME" : "";
                }

                string values =
                    inner.IsEnum && SectionKey.NamesOf(inner) is var names && !names.All(key.Declared.Help.Contains)
                        ? $" One of: {string.Join(", ", names)}."
                        : "";
                bool hasKeys = inner.IsSubclassOf(typeof(Section)) && inner != typeof(FaultSection);
                return (hasKeys ? KeysOf(inner, path + ".") : []).Prepend(
                    (prefix + key.Name, $"{(key.IsRequired ? "Required. " : "")}{key.Declared.Help}{values}")
                );
            });
}
