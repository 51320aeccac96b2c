using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.HilRunner.Commands;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Flags;

/// <summary>The flags of every command that reads a recording.</summary>
internal sealed class RecordingFlags
{
    private readonly Option<string> _rate = new("--rate")
    {
        Description = "Samples a second, for a file that does not say.",
        HelpName = "1000",
    };
    private readonly Option<string> _unit = new("--unit")
    {
        Description = "The unit of a file that does not say.",
        HelpName = "uV|mV|V|counts",
    };

    private readonly Option<string> _channels = new("--channels")
    {
        Description = "The channels to read, by name or by number from 1. Default: all that are biopotentials.",
        HelpName = "TA,PL|1-4",
    };

    private readonly Option<string> _sheet = new("--sheet")
    {
        Description = "The sheet of a workbook, by name or by number from 1. Default: the largest.",
        HelpName = "NAME",
    };

    private readonly Option<string> _variable = new("--variable")
    {
        Description = "The signal in a MATLAB or .npz file. Default: the one named for EMG, or the largest.",
        HelpName = "NAME",
    };

    private readonly Option<string> _encoding = new("--encoding")
    {
        Description = "The code page of text that is not Unicode. Default: a guess.",
        HelpName = "windows-1251",
    };

    private readonly Option<bool> _allowGaps = new("--allow-gaps")
    {
        Description = "Read on past missing samples, which otherwise are an error.",
    };

    /// <summary>Adds the flags to a command.</summary>
    public RecordingFlags(Command command)
    {
        command.Add(_rate);
        command.Add(_unit);
        command.Add(_channels);
        command.Add(_sheet);
        command.Add(_variable);
        command.Add(_encoding);
        command.Add(_allowGaps);
    }

    public ReadOptions Read(ParseResult arguments, Terminal terminal)
    {
        double? rateHz = arguments.GetScalar<Frequency>(_rate)?.Hz;
        if (rateHz is < 0.001 or > 1e9)
        {
            throw new InputException(
                new Place(_rate.Name),
                $"{rateHz} Hz is not a usable rate. Give samples a second, like 1000."
            );
        }

        string[]? channels = arguments
            .GetValue(_channels)
            ?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return new ReadOptions
        {
            RateHz = rateHz,
            Unit = arguments.GetValue(_unit) is { } unit ? SignalUnitText.Parse(unit, new Place(_unit.Name)) : null,
            Channels = channels is []
                ? throw new InputException(new Place(_channels.Name), "name at least one channel, like TA,PL or 1-4.")
                : channels,
            Sheet = arguments.GetValue(_sheet),
            Variable = arguments.GetValue(_variable),
            Encoding = arguments.GetValue(_encoding),
            AllowGaps = arguments.GetValue(_allowGaps),
            Warn = message =>
            {
                // Files may be read in parallel.
                lock (terminal)
                {
                    terminal.Warn(message);
                }
            },
        };
    }
}
