using System.CommandLine;
using EmgHil.FirmwareHost;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;
using EmgHil.HilRunner.Views;
using EmgHil.Recordings;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Commands;

internal sealed class FirmwareCommand : CliCommand
{
    private const double LongestSeconds = 24 * 3600;

    private readonly FirmwareFlags _firmware;
    private readonly Option<string> _for = new("--for")
    {
        HelpName = "2s",
        Description = "How long to run, in the board's time from power-up. Default: 2s.",
    };
    private readonly Option<string> _scenario = new("--scenario")
    {
        HelpName = "FILE",
        Description = "A scenario that gives the signal, chip, pins and faults. Flags override it.",
    };
    private readonly Option<string[]> _send = new("--send")
    {
        HelpName = "TEXT",
        Description =
            @"Text for the serial port, sent once setup() is done; \n, \r and \xNN are understood. Each further one follows 100 ms later.",
    };

    private readonly Option<string> _serialOut = new("--serial-out")
    {
        HelpName = "FILE",
        Description = "A file for every byte that the firmware sends.",
    };
    private readonly Option<int?> _baud = new("--baud")
    {
        HelpName = "115200",
        Description = "The host's rate, which the UART of an emulated processor must be within 3 % of.",
    };
    private readonly Option<string> _out = ResultFolderFlag.CreateOptional();
    private readonly RuleFlags _rules;
    private readonly PartFlag _part;

    public FirmwareCommand()
        : base(
            "firmware",
            "Build an Arduino sketch, or C firmware, and run it against the chip.",
            "emghil firmware my-sketch --for 2s --pin cs=10 --pin drdy=9"
        )
    {
        _firmware = new FirmwareFlags(this);
        _rules = new RuleFlags(this);
        _part = new PartFlag(this);
        foreach (Option option in (Option[])[_for, _scenario, _send, _serialOut, _baud, _out])
        {
            Add(option);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        Duration duration = arguments.GetScalar<Duration>(_for) ?? new(2);
        if (duration.Seconds is not (> 0 and <= LongestSeconds))
        {
            throw new InputException(
                new Place(_for.Name),
                "the time must be more than 0 and at most 24 hours, such as 2s."
            );
        }

        RunOptions options = _rules.Read(arguments);
        string? file = arguments.GetValue(_scenario);
        ScenarioSection scenario = file is null ? ScenarioSection.OfBoard(new BoardSection()) : ScenarioFile.Load(file);
        BoardSection board = _firmware.Read(
            arguments,
            scenario.Board with
            {
                Kind = null,
                Baud = PortFlags.Baud(arguments, _baud),
            }
        );
        scenario = scenario with { Board = board with { Baud = board.Baud ?? scenario.Board.Baud } };
        scenario = scenario with { Chip = _part.Apply(arguments, scenario.Chip) };
        string? folder = ResultFolderFlag.PrepareIfGiven(arguments, _out);
        string target = scenario.Board.Firmware!.Path;
        ScenarioResult result = SingleRun.Execute(Path.GetFileName(target), target, arguments, Run);
        FirmwareView.Write(result, terminal);
        return SingleRun.Store(result, folder, terminal);

        ScenarioResult Run(CancellationToken cancellation)
        {
            using SignalSource? signal = file is null
                ? null
                : scenario.OpenSignal(scenario.Chip.RateHz * BoardSession.Oversampling, warn: terminal.Warn);
            using var session = BoardSession.Open(scenario, options, signal);
            FirmwareIdentity firmware = session.Inside!.Board.Identity!;
            string[] inputs = file is null ? [] : [file, .. scenario.Signal.InputFiles];
            using OutputFile? serialOut = arguments.GetValue(_serialOut) is { } path
                ? OutputFile.Create(path, [.. inputs, .. firmware.Files])
                : null;
            IEnumerable<byte[]> messages = (arguments.GetValue(_send) ?? []).Select(SerialText.Parse);
            ScenarioResult run = ChipSideRun.ForDuration(
                session,
                signal,
                duration,
                messages,
                serialOut?.Stream ?? Stream.Null,
                terminal.Track(firmware.Name),
                cancellation
            );
            serialOut?.Commit();
            return run;
        }
    }
}
