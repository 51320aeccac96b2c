using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario's <c>generator:</c> key.</summary>
internal sealed record GeneratorSection : Section
{
    private const int UsualOutputs = 2,
        MostSoundChannels = 8;

    [Key("The port of a SCPI waveform generator, such as tcp://192.168.1.20:5025 or COM4.")]
    public PortName? Scpi { get; init; }

    [Key(
        "The rate of the generator's serial port. Default: 115200.",
        Min = PortName.LowestBaud,
        Max = PortName.HighestBaud
    )]
    public int Baud { get; init; } = 115_200;

    [Key(
        "Play a WAV file: the peak voltage that the sound card gives at full scale, such as 1.2V.",
        Min = 1e3,
        Max = 2e7
    )]
    public Voltage? SoundCard { get; init; }

    [Key(
        "The program that plays the WAV file, and its arguments, such as [aplay, -q]; the file's name is added. Default: you are asked to play it."
    )]
    public IReadOnlyList<string> Play { get; init; } = [];

    [Key("By how much the attenuator divides the generator's voltage, such as 1000.", Min = 1, Max = 1e7)]
    public required double Attenuation { get; init; }

    [Key("The channels that are wired to the generator's outputs, in the outputs' order. Default: the first two.")]
    public IReadOnlyList<Word> Channels { get; init; } = [];

    public override void Validate()
    {
        if (Scpi is null == SoundCard is null)
        {
            throw new InputException(Place, "a generator takes exactly one of 'scpi' and 'sound_card'.");
        }

        if (Has(nameof(Play)) && (SoundCard is null || Play is [] or ["", ..]))
        {
            throw Error(nameof(Play), "'play' goes with 'sound_card', and names a program, like [aplay, -q].");
        }

        if (Has(nameof(Baud)) && Scpi is not { Tcp: null })
        {
            throw Error(nameof(Baud), "'baud' is the rate of a SCPI generator's serial port. Remove it.");
        }

        int outputs = Scpi is null ? MostSoundChannels : UsualOutputs;
        if (Channels.Count > outputs)
        {
            throw Error(
                nameof(Channels),
                $"this kind of generator has at most {outputs} outputs. List fewer channels."
            );
        }
    }

    /// <summary>For each output, the index of the signal's channel that it plays.</summary>
    public int[] FedChannels(IReadOnlyList<string> names)
    {
        int[] fed =
        [
            .. Channels.Select(channel =>
                names.ToList().IndexOf(Spelling.Match(channel.Text, names, "channel", channel.Place))
            ),
        ];
        return fed.Length == 0 ? [.. Enumerable.Range(0, Math.Min(names.Count, UsualOutputs))]
            : fed.Distinct().Count() == fed.Length ? fed
            : throw Error(nameof(Channels), "a channel is listed twice. Wire each to one output.");
    }
}
