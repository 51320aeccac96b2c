using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Diagnosis;
using EmgHil.Harness.Procedures.Diagnosis.Bus;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

internal sealed class DiagnoseCommand : CliCommand
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A logic analyser's capture (VCD, sigrok, Saleae), a dump of registers, or a dump of frames.",
    };
    private readonly Option<string[]> _pins = new("--pin")
    {
        HelpName = "cs=NAME",
        Description =
            "The capture's channel for one of cs, sclk, din, dout, drdy, start, reset and pwdn, or none. Default: found by name or behaviour.",
    };
    private readonly Option<string> _part = new("--part")
    {
        HelpName = "P",
        Description = "The part that is fitted. Default: by the ID in the capture, else ADS1298.",
    };
    private readonly Option<string> _out = ResultFolderFlag.Create();
    private readonly Option<bool> _capture = new("--capture")
    {
        Description = "Also write NAME.capture.csv: the samples, as a recording.",
    };
    private readonly Option<bool> _fromPowerUp = new("--from-power-up")
    {
        Description = "The capture begins as the chip gets its power, so the rules of start-up apply.",
    };
    private readonly Option<string> _registers = new("--registers")
    {
        HelpName = "FILE",
        Description = "A dump of the registers as they were at the capture's start.",
    };
    private readonly Option<string> _clock = new("--clock")
    {
        HelpName = "2.048MHz",
        Description = "The chip's external clock. Default: its own oscillator.",
    };
    private readonly Option<string> _reference = new("--external-reference")
    {
        HelpName = "2.5V",
        Description = "The voltage that the board feeds to VREFP, if it does.",
    };
    private readonly Option<string> _rate = new("--rate")
    {
        HelpName = "500",
        Description = "The sample rate, for a capture that does not show it.",
    };
    private readonly Option<int?> _gain = new("--gain")
    {
        HelpName = "N",
        Description = "The gain of a dump of frames.",
    };
    private readonly Option<bool> _shorted = new("--shorted")
    {
        Description = "The inputs of a dump of frames were shorted, so their noise is held against the datasheet.",
    };
    private readonly RuleFlags _rules;

    public DiagnoseCommand()
        : base(
            "diagnose",
            "Find what is wrong with a real board from a capture of its bus, its registers or its frames.",
            "emghil diagnose capture.sr --pin cs=D3 --out results"
        )
    {
        Add(_file);
        foreach (
            Option flag in (Option[])
                [_pins, _part, _out, _capture, _fromPowerUp, _registers, _clock, _reference, _rate, _gain, _shorted]
        )
        {
            Add(flag);
        }

        _rules = new RuleFlags(this, offersStrict: false);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        DiagnosisRequest request = Read(arguments) with { Progress = terminal.Track("reading") };
        IReadOnlyList<Table> tables = [];
        ScenarioResult result = SingleRun.Execute(
            Path.GetFileName(request.Path),
            request.Path,
            arguments,
            cancellation =>
            {
                (ScenarioResult record, tables) = CaptureDiagnosis.Run(
                    request with
                    {
                        Options = request.Options with { Cancellation = cancellation },
                    }
                );
                return record;
            }
        );
        foreach (Table table in tables)
        {
            new TextTable(table.Title, table.Header, table.Rows) { IsProse = table.IsProse }.WriteTo(terminal.Out);
        }

        terminal.Out.Write(tables.Count > 0 ? terminal.Out.NewLine : "");
        terminal.Summary().Write(result);
        int exitCode = SingleRun.Store(result, request.Options.Folder, terminal);
        terminal.Out.WriteLine($"Results are in {request.Options.Folder}");
        return exitCode;
    }

    private static double? Within(double? value, double least, double most, Option flag, string range) =>
        value < least || value > most ? throw new InputException($"{flag.Name}: this must be from {range}.") : value;

    private DiagnosisRequest Read(ParseResult arguments)
    {
        RunOptions options = _rules.Read(arguments) with
        {
            Capture = arguments.GetValue(_capture),
            Folder = ResultFolderFlag.Prepare(arguments, _out),
        };
        return new DiagnosisRequest(arguments.GetRequiredValue(_file), options)
        {
            Part = arguments.GetValue(_part) is { } part
                ? new ChipSection
                {
                    Part = Spelling.Match(part, ChipSection.PartNames, "part", new Place(_part.Name)),
                }.FittedPart
                : null,
            Pins = ReadPins(arguments),
            RegistersPath = arguments.GetValue(_registers),
            FromPowerUp = arguments.GetValue(_fromPowerUp),
            ClockHz = Within(arguments.GetScalar<Frequency>(_clock)?.Hz, 1e5, 1e7, _clock, "100kHz to 10MHz"),
            ExternalReferenceVolts = Within(
                arguments.GetScalar<Voltage>(_reference)?.Volts,
                0.1,
                5,
                _reference,
                "0.1V to 5V"
            ),
            RateHz = Within(arguments.GetScalar<Frequency>(_rate)?.Hz, 10, 200_000, _rate, "10 to 200000"),
            Gain = arguments.GetValue(_gain),
            Shorted = arguments.GetValue(_shorted),
        };
    }

    private Dictionary<Lines, Word> ReadPins(ParseResult arguments)
    {
        var place = new Place(_pins.Name);
        Dictionary<Lines, Word> pins = [];
        foreach (string text in (arguments.GetValue(_pins) ?? []).SelectMany(list => list.Split(',')))
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [string pin, string channel])
            {
                throw new InputException(
                    place,
                    $"'{text}' does not name a channel. Write the chip's pin, = and the capture's channel, as in cs=D3."
                );
            }

            string name = Spelling.Match(pin, PinMap.AllPins.Select(PinMap.NameOf), "chip pin", place);
            pins[Enum.Parse<Lines>(name, ignoreCase: true)] = new Word(channel, place);
        }

        return pins;
    }
}
