using System.CommandLine;
using EmgHil.Ads1298Emulator;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Rig;
using EmgHil.HilRunner.Runs;
using EmgHil.HilRunner.Scenarios;
using EmgHil.Recordings;
using EmgHil.SignalSynth;

namespace EmgHil.HilRunner.Commands;

internal sealed class FirmwareCommand : CliCommand
{
    private const double LongestSeconds = 24 * 3600;

    private readonly FirmwareFlags _firmware;
    private readonly Option<string> _for = new("--for") { HelpName = "2s", Description = "How long to run, in the board's time from power-up. Default: 2s." };
    private readonly Option<string> _scenario = new("--scenario") { HelpName = "FILE", Description = "A scenario that gives the signal, chip, pins and faults. Flags override it." };
    private readonly Option<string[]> _send = new("--send")
    {
        HelpName = "TEXT",
        Description = @"Text for the serial port, sent once setup() is done; \n, \r and \xNN are understood. Each further one follows 100 ms later.",
    };

    private readonly Option<string> _serialOut = new("--serial-out") { HelpName = "FILE", Description = "A file for every byte that the firmware sends." };
    private readonly Option<string[]> _allow = RuleReport.AllowFlag();
    private readonly Option<bool> _strict = RuleReport.StrictFlag();

    public FirmwareCommand()
        : base("firmware", "Build an Arduino sketch, or C firmware, and run it against the chip.", "emghil firmware my-sketch --for 2s --pin cs=10 --pin drdy=9")
    {
        _firmware = new FirmwareFlags(this);
        foreach (Option option in (Option[])[_for, _scenario, _send, _serialOut, _allow, _strict])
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

        var options = new RunOptions { Strict = arguments.GetValue(_strict), AllowedRules = RuleReport.Allowed(arguments.GetValue(_allow)) };
        if (arguments.GetValue(_scenario) is not { } file)
        {
            Ads1298Bus bus = new ChipSection { Strict = options.Strict }.CreateBus(seed: 1, options.AllowedRules);
            using var board = new FirmwareBoard(BuiltFirmware.Build(_firmware.Read(arguments, new FirmwareSection())), bus);
            return Try(board, bus, simulation: null, inputs: []);
        }

        Scenario scenario = ScenarioFile.Load(file);
        scenario = scenario with { Board = _firmware.Read(arguments, scenario.Board with { Kind = null }) };
        using SignalSource signal = scenario.OpenSignal(scenario.Chip.RateHz * SimulatedRig.Oversampling, warn: terminal.Warn);
        using var rig = new SimulatedRig(scenario, options, signal);
        rig.Begin();
        return Try(rig.Firmware!, rig.Bus, rig.Simulation, [file, .. scenario.Signal.InputFiles]);

        int Try(FirmwareBoard board, Ads1298Bus bus, Simulation? simulation, string[] inputs)
        {
            using OutputFile? serialOut = arguments.GetValue(_serialOut) is { } path ? OutputFile.Create(path, [.. inputs, .. board.Firmware.Sketch.Code.Files]) : null;
            var trial = new SketchTrial(board, bus, simulation, serialOut?.Stream ?? Stream.Null);
            trial.Run(duration.Picoseconds, (arguments.GetValue(_send) ?? []).Select(SerialText.Parse), new Progress(terminal, board.Firmware.Sketch.Name));
            serialOut?.Commit();
            return TrialReport.Write(board, bus, trial, terminal) ? ExitCode.Passed : ExitCode.CheckFailed;
        }
    }
}
