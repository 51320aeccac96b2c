using System.CommandLine;
using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Input;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class FirmwareCommand : CliCommand
{
    private const double LongestSeconds = 24 * 3600;

    private readonly FirmwareFlags _firmware;
    private readonly Option<string> _for = new("--for") { Description = "How long to run, in the board's time from power-up. Default: 2s." };
    private readonly Option<string[]> _send = new("--send")
    {
        Description = @"Text for the serial port, sent once setup() is done; \n, \r and \xNN are understood. Each further one follows 100 ms later.",
    };

    private readonly Option<string> _serialOut = new("--serial-out") { Description = "A file for every byte that the firmware sends." };
    private readonly Option<string[]> _allow = RuleReport.AllowFlag();
    private readonly Option<bool> _strict = RuleReport.StrictFlag();

    public FirmwareCommand()
        : base("firmware", "Builds an Arduino sketch, or C firmware, and runs it against the chip.", "emghil firmware my-sketch --for 2s --pin cs=10 --pin drdy=9")
    {
        _firmware = new FirmwareFlags(this);
        foreach (Option option in (Option[])[_for, _send, _serialOut, _allow, _strict])
        {
            Add(option);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        Duration duration = arguments.GetScalar<Duration>(_for) ?? new(2);
        if (duration.Seconds is not (> 0 and <= LongestSeconds))
        {
            throw new InputException(new Place(_for.Name), "the time must be more than 0 and at most 24 hours, such as 2s.");
        }

        Ads1298Bus bus = new ChipSection { Strict = arguments.GetValue(_strict) }.CreateBus(seed: 1, RuleReport.Allowed(arguments.GetValue(_allow)));
        var firmware = BuiltFirmware.Build(_firmware.Read(arguments, new FirmwareSection()));
        using OutputFile? serialOut = arguments.GetValue(_serialOut) is { } path ? OutputFile.Create(path, firmware.Sketch.Code.Files) : null;
        using var board = new FirmwareBoard(firmware, bus);
        var trial = new SketchTrial(bus, serialOut?.Stream ?? Stream.Null);
        trial.Run(board, duration.Picoseconds, (arguments.GetValue(_send) ?? []).Select(SerialText.Parse), new Progress(terminal, firmware.Sketch.Name));
        serialOut?.Commit();
        return TrialReport.Write(firmware, board, bus, trial, terminal) ? ExitCode.Passed : ExitCode.CheckFailed;
    }
}
