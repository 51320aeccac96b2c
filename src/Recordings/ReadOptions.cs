namespace EmgHil.Recordings;

/// <summary>What a file does not say about itself, and what to take from it.</summary>
public sealed record ReadOptions
{
    /// <summary>Samples a second, for a file that does not state them. One that contradicts the file is an error.</summary>
    public double? RateHz { get; init; }

    /// <summary>The unit of channels for which the file states none. One that contradicts the file is an error.</summary>
    public SignalUnit? Unit { get; init; }

    /// <summary>The channels to read, in this order, by name or by number from 1. By default, all that are biopotentials.</summary>
    public IReadOnlyList<string>? Channels { get; init; }

    /// <summary>Reports missing samples through <see cref="RecordingReader.MissingBefore"/>. By default they are an error.</summary>
    public bool AllowGaps { get; init; }

    /// <summary>Is told of whatever was assumed or left out.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Leaves values in each channel's own unit, instead of turning voltages into microvolts.</summary>
    internal bool KeepsFileUnits { get; init; }

    /// <summary>Makes messages suggest the key `rate: 1000` instead of the flag `--rate 1000`.</summary>
    internal bool InScenario { get; init; }

    internal string Spell(string option, string example = "") =>
        InScenario ? $"'{option.Replace('-', '_')}: {(example.Length > 0 ? example : "true")}'" : $"--{option} {example}".TrimEnd();
}
