using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios;

namespace EmgHil.HilRunner.Flags;

/// <summary>The flags of every command that runs the pipeline. They are the keys of <see cref="PipelineSection"/>, and are read as those are.</summary>
internal sealed class PipelineFlags
{
    private static readonly SectionKey[] Keys = SectionKey.Of(typeof(PipelineSection));

    private static readonly Dictionary<string, string> Examples = new()
    {
        [nameof(PipelineSection.Preset)] = "locomotion",
        [nameof(PipelineSection.Band)] = "20-450|none",
        [nameof(PipelineSection.Notch)] = "50|60|none",
        [nameof(PipelineSection.OnsetLevel)] = "15uV|none",
        [nameof(PipelineSection.Envelope)] = "rms:50ms",
        [nameof(PipelineSection.Window)] = "250ms",
        [nameof(PipelineSection.Step)] = "50ms",
        [nameof(PipelineSection.Normalise)] = "none|reference|window|recording",
        [nameof(PipelineSection.Reference)] = "800uV,1.2mV",
        [nameof(PipelineSection.Set)] = "TFAD",
        [nameof(PipelineSection.Features)] = "MAV,WL",
        [nameof(PipelineSection.Threshold)] = "10uV",
        [nameof(PipelineSection.RatioLowBand)] = "30-250",
        [nameof(PipelineSection.RatioHighBand)] = "250-500",
        [nameof(PipelineSection.Classifier)] = "lda",
        [nameof(PipelineSection.Scaling)] = "min-max|standard|none",
    };

    private readonly List<(SectionKey Key, Option Flag)> _flags = [];

    /// <summary>Adds the flags to a command; the classifier's only <paramref name="withClassifier"/>.</summary>
    public PipelineFlags(Command command, bool withClassifier = false)
    {
        foreach (SectionKey key in Keys)
        {
            string property = key.Property.Name;
            if (withClassifier || !PipelineSection.ClassifierKeys.Contains(property))
            {
                Option flag =
                    key.ValueType == typeof(bool)
                        ? new Option<bool>(SectionKey.FlagOf(property))
                        : new Option<string>(SectionKey.FlagOf(property))
                        {
                            HelpName = Examples.GetValueOrDefault(property, "N"),
                        };
                flag.Description = key.Declared.Help;
                command.Add(flag);
                _flags.Add((key, flag));
            }
        }
    }

    /// <param name="arguments">The command line.</param>
    /// <param name="preset">The preset that holds when --preset is not given.</param>
    public PipelineSection Read(ParseResult arguments, string? preset = null)
    {
        List<(ScalarNode Key, Node Value)> entries = [];
        foreach ((SectionKey key, Option flag) in _flags)
        {
            string? text =
                flag is Option<string> valued ? arguments.GetValue(valued)
                : arguments.GetResult(flag) is { Implicit: false } ? arguments.GetValue((Option<bool>)flag).ToString()
                : null;
            if ((text ?? (key.Property.Name == nameof(PipelineSection.Preset) ? preset : null)) is { } value)
            {
                var place = new Place(flag.Name);
                entries.Add(
                    (
                        new ScalarNode(place, key.Name),
                        key.Property.Name == nameof(PipelineSection.Reference)
                            ? new ListNode(place, [.. value.Split(',').Select(item => new ScalarNode(place, item))])
                            : new ScalarNode(place, value)
                    )
                );
            }
        }

        return SectionBinder.Bind<PipelineSection>(new MapNode(new Place("the pipeline's flags"), entries), "pipeline");
    }
}
