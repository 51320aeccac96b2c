using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Recordings;

namespace EmgHil.Harness.Scenarios.Signals;

internal sealed record ReplaySection : Section
{
    [Key("The recording, relative to the scenario.", Shorthand = true)]
    public required FilePath File { get; init; }

    [Key("The unit of a file that does not state it: uV, mV or V.")]
    public Word? Unit { get; init; }

    [Key("The size of one count, for a file that holds a converter's counts.", Min = 1e-6, Max = 1e6)]
    public Voltage? Scale { get; init; }

    [Key("The rate of a file that does not state it.", Min = 1, Max = 1e6)]
    public Frequency? Rate { get; init; }

    [Key(
        "The channels to play, in the chip's order, by name or by number from 1. Default: all that are biopotentials."
    )]
    public IReadOnlyList<string> Channels { get; init; } = [];

    [Key("The sheet of a workbook, by name or by number from 1. Default: the largest.")]
    public Word? Sheet { get; init; }

    [Key("The signal in a MATLAB or .npz file. Default: the one named for EMG, or the largest.")]
    public Word? Variable { get; init; }

    [Key("The code page of text that is not Unicode, such as windows-1251. Default: a guess.")]
    public Word? Encoding { get; init; }

    private SignalUnit? StatedUnit => Unit is null ? null : SignalUnitText.Parse(Unit.Text, Unit.Place);

    public override void Validate()
    {
        if (StatedUnit is not (null or SignalUnit.Counts) && Scale is not null)
        {
            throw Error(
                nameof(Scale),
                "'unit' and 'scale' both give the size of the file's numbers. Keep one of them."
            );
        }
    }

    public FileRecording Open(Action<string>? warn)
    {
        var options = new ReadOptions
        {
            RateHz = Rate?.Hz,
            Unit = StatedUnit,
            Channels = Channels.Count == 0 ? null : Channels,
            Sheet = Sheet?.Text,
            Variable = Variable?.Text,
            Encoding = Encoding?.Text,
            InScenario = true,
        };
        try
        {
            // A first pass finds the length, and any damage before a run begins.
            using RecordingReader survey = RecordingReader.Open(File.Path, options with { Warn = warn });
            if (survey.Unit == SignalUnit.Counts != Scale.HasValue)
            {
                throw Scale is null
                    ? new InputException(
                        File.Place,
                        $"{File} does not say what its numbers are. Add its unit, as in replay: {{ file: ..., unit: uV }}, or the size of a count, as in 'scale: 0.5uV'."
                    )
                    : Error(nameof(Scale), $"{File} states its unit, so it takes no 'scale'. Remove it.");
            }

            long count = FileRecording.CountFrames(survey);
            return new FileRecording(RecordingReader.Open(File.Path, options), count, Scale?.Microvolts ?? 1);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(File.Place, error.Message);
        }
    }
}
