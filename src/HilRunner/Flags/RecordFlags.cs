using System.CommandLine;
using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Recorder;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Flags;

/// <summary>The flags that say what <c>record</c> asks of a board. They override the scenario, if there is one.</summary>
internal sealed class RecordFlags
{
    private readonly Option<string> _for = new("--for")
    {
        Description = "How long to record. Default: until Ctrl+C.",
        HelpName = "10s",
    };
    private readonly Option<string> _rate = new("--rate")
    {
        Description = $"Samples a second. Default: 2000, or for cyton {ChipSetup.CytonRateHz}.",
        HelpName = "2000",
    };
    private readonly Option<int?> _gain = new("--gain")
    {
        Description = $"The amplifiers' gain. Default: 12, or for cyton {ChipSetup.CytonGain}.",
        HelpName = "N",
    };
    private readonly Option<string> _channels = new("--channels")
    {
        Description = "The channels to power and record, by number from 1 or by name. Default: all.",
        HelpName = "1-4,7",
    };
    private readonly Option<string> _leadOff = new("--lead-off")
    {
        Description = "Lead-off detection, which passes 6 nA through each electrode. Default: dc.",
        HelpName = "dc|off",
    };

    public RecordFlags(Command command) => Array.ForEach(All, command.Add);

    public Option[] All => [_for, _rate, _gain, _channels, _leadOff];

    public RecordingRequest Read(ParseResult arguments, ScenarioSection? scenario, ProtocolSection protocol)
    {
        double? seconds = arguments.GetScalar<Duration>(_for)?.Seconds;
        if (seconds is <= 0 or > SignalSource.LongestSeconds)
        {
            throw new InputException(
                $"{_for.Name}: this must be above 0 and at most {SignalSource.LongestSeconds:0} s, such as 10s."
            );
        }

        ChipSection chip = scenario?.Chip ?? protocol.UsualChip();
        using SignalSource? signal = scenario?.OpenSignal(chip.RateHz * BoardSession.Oversampling);
        string[]? channels = arguments.GetValue(_channels)?.Split(',', StringSplitOptions.TrimEntries);
        return new(
            Override(chip.ToSettings(), arguments),
            chip.ToBoardInfo(),
            signal?.ChannelNames,
            channels,
            signal?.GainStage ?? 1,
            seconds
        );
    }

    private AcquisitionSettings Override(AcquisitionSettings settings, ParseResult arguments) =>
        settings with
        {
            SampleRateHz = arguments.GetScalar<Frequency>(_rate)?.Hz switch
            {
                null => settings.SampleRateHz,
                >= 1 and <= 1e6 and double hz when double.IsInteger(hz) => (int)hz,
                _ => throw new InputException($"{_rate.Name}: give a whole number of samples a second, such as 2000."),
            },
            LowPower = settings.LowPower && arguments.GetValue(_rate) is null,
            Gain = arguments.GetValue(_gain) ?? settings.Gain,
            LeadOff =
                arguments.GetValue(_leadOff) is not { } word ? settings.LeadOff
                : Spelling.Match(word, ["dc", "off"], "lead-off detection", new Place(_leadOff.Name)) == "dc"
                    ? LeadOffDetection.Dc
                : LeadOffDetection.None,
        };
}
