using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Bench;

namespace EmgHil.Harness.Scenarios.Signals;

internal sealed record BenchSection : Section
{
    [Key($"One for each channel: {WrittenWave.Forms}. Amplitudes are peaks.", Shorthand = true)]
    public required IReadOnlyList<WrittenWave> Waves { get; init; }

    [Key("How long it plays. Default: 5s.", Min = 0.01, Max = SignalSource.LongestSeconds)]
    public Duration For { get; init; } = new(5);

    public override void Validate()
    {
        if (Waves.Count is 0 or > SignalSource.MostChannels)
        {
            throw Error(nameof(Waves), $"give from 1 to {SignalSource.MostChannels} waves, like [sine 100Hz 1mV].");
        }
    }
}

internal sealed record WrittenWave(BenchWave Wave) : IScalar<WrittenWave>
{
    public const string Forms = "sine 100Hz 1mV; square 5Hz 1mV; sweep 10Hz 500Hz 1mV 5s; step 1mV 2s; dc 1mV";

    public static WrittenWave Parse(string text, Place place)
    {
        string[] words = Phrase.Words(text, place);
        string shape = Spelling.Match(words[0], ["sine", "square", "sweep", "step", "dc"], "wave", place);
        return new(Phrase.Checked(place, () => (shape, words.Length) switch
                {
                    ("sine", 3) => BenchWave.Sine(Hz(1), Microvolts(2)),
                    ("square", 3) => BenchWave.Square(Hz(1), Microvolts(2)),
                    ("sweep", 5) => BenchWave.Sweep(Hz(1), Hz(2), Seconds(4), Microvolts(3)),
                    ("step", 3) => BenchWave.Step(Seconds(2), Microvolts(1)),
                    ("dc", 2) => BenchWave.Dc(Microvolts(1)),
                    _ => throw new InputException(
                        place,
                        $"write a {shape} wave like '{Forms.Split("; ").First(form => form.StartsWith(shape, StringComparison.Ordinal))}'."
                    ),
                }));

        double Hz(int word) => Unit.Hertz.Parse(words[word], place);
        double Microvolts(int word) => Unit.Microvolts.Parse(words[word], place);
        double Seconds(int word) => Unit.Seconds.Parse(words[word], place);
    }
}
