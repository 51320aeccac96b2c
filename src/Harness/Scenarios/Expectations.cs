using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Scenarios;

/// <summary>The limits on one measurement, as text, since their unit is the measurement's.</summary>
internal sealed record LimitsSection : Section
{
    [Key("The one value that passes. `NAME: 0` is short for this.", Shorthand = true)]
    public Word? Exactly { get; init; }

    [Key("The least value that passes.")]
    public Word? Min { get; init; }

    [Key("The greatest value that passes.")]
    public Word? Max { get; init; }
}

/// <summary>Turns a scenario's <c>expect</c> into checks.</summary>
internal static class Expectations
{
    public static Check Parse(Word name, LimitsSection limits)
    {
        string[] parts = name.Text.Split('.', 2);
        string spelled = Spelling.Match(parts[0], Measured.All.Select(m => m.Name), "measurement", name.Place);
        Measurement measurement = Measured.All.First(m => m.Name == spelled);
        if (parts.Length > 1 && !measurement.PerChannel)
        {
            throw new InputException(name.Place, $"{spelled} is not taken per channel. Remove '.{parts[1]}'.");
        }

        if (limits.Exactly is null == (limits.Min is null && limits.Max is null))
        {
            throw new InputException(
                name.Place,
                $"{spelled} needs either one value, or limits such as {{ max: {measurement.Unit.Example.Split(' ')[0]} }}."
            );
        }

        double? Read(Word? limit) => limit is null ? null : measurement.Unit.Parse(limit.Text, limit.Place);
        var check = new Check(
            measurement,
            Read(limits.Exactly ?? limits.Min),
            Read(limits.Exactly ?? limits.Max),
            parts.ElementAtOrDefault(1)
        );
        return check.Min > check.Max
            ? throw new InputException(
                name.Place,
                $"the min of {spelled} ({limits.Min}) is above its max ({limits.Max}). Swap them."
            )
            : check;
    }

    /// <summary>The same, once the channels' names are known.</summary>
    public static Check Parse(Word name, LimitsSection limits, IReadOnlyList<string> channelNames)
    {
        Check check = Parse(name, limits);
        return check.Channel is null
            ? check
            : check with
            {
                Channel = Spelling.Match(check.Channel, channelNames, "channel", name.Place),
            };
    }
}
