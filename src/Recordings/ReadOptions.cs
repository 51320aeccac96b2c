using System.Globalization;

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

    /// <summary>The sheet of a workbook, by name or by number from 1. By default, the largest.</summary>
    public string? Sheet { get; init; }

    /// <summary>The variable of a MATLAB or .npz file that holds the signal. By default, the one named for EMG, or else the largest.</summary>
    public string? Variable { get; init; }

    /// <summary>The code page of text that is not Unicode, such as windows-1251. By default it is guessed, with a warning.</summary>
    public string? Encoding { get; init; }

    /// <summary>Reports missing samples through <see cref="RecordingReader.MissingBefore"/>. By default they are an error.</summary>
    public bool AllowGaps { get; init; }

    /// <summary>Is told of whatever was assumed or left out.</summary>
    public Action<string>? Warn { get; init; }

    /// <summary>Leaves values in each channel's own unit and, where rates are mixed, reads just the channels at the first one's rate.</summary>
    internal bool OnlyDescribes { get; init; }

    /// <summary>False for the second and later files of a list, which need not repeat what was said of the first one's columns.</summary>
    internal bool IsFirstOfItsKind { get; init; } = true;

    /// <summary>False when the caller reports <see cref="ChannelChoice.LeftOut"/> itself.</summary>
    internal bool TellsLeftOut { get; init; } = true;

    /// <summary>If given, the file must have labels, and reading stops wherever its time starts again.</summary>
    internal MarkNames? Marks { get; init; }

    /// <summary>Makes messages suggest the key `rate: 1000` instead of the flag `--rate 1000`.</summary>
    internal bool InScenario { get; init; }

    internal string Spell(string option, string example = "") =>
        InScenario
            ? $"'{option.Replace('-', '_')}: {(example.Length > 0 ? example : "true")}'"
            : $"--{option} {example}".TrimEnd();

    internal void Tell(string place, FormattableString message) => Warn?.Invoke(Problem.Say(place, message));

    internal InvalidDataException Gap(string place, FormattableString what) =>
        new(
            $"{Problem.Say(place, what)} Use {Spell("allow-gaps")} to read on with the gap marked, or split the file there."
        );

    /// <summary>The file's own rate, once it is clear that the one given does not contradict it.</summary>
    internal double Agreed(double statedHz, string path) =>
        RateHz is { } given && Math.Abs((given / statedHz) - 1) > 1e-3
            ? throw Problem.In(
                path,
                $"the file's rate is {statedHz} Hz, not {given}. Leave out {Spell("rate", given.ToString(CultureInfo.InvariantCulture))}."
            )
            : statedHz;
}
