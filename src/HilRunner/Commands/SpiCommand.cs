using System.CommandLine;
using EmgHil.Ads1298Emulator;
using EmgHil.Ads1298Emulator.Serial;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.BusScripts;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class SpiCommand : CliCommand
{
    private const double LongestTraceSeconds = 60;
    private readonly Argument<string> _script = new("SCRIPT")
    {
        Description = "The bus script: lines like 'wait 150ms', 'xfer 20 00 00' and 'wait drdy'.",
    };
    private readonly RuleFlags _rules;
    private readonly Option<string> _vcd = new("--vcd")
    {
        Description = "Write a trace of the pins, for GTKWave or PulseView.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _log = new("--log")
    {
        Description = "Also print each command as the chip understood it, on lines that start with #.",
    };
    private readonly PartFlag _part;
    private readonly Option<long> _seed = new("--seed")
    {
        Description = "Picks the chip's offsets, gain errors and noise. Default 0.",
        HelpName = "N",
    };
    private readonly Option<bool> _ideal = new("--ideal") { Description = "Leave out noise, offsets and gain errors." };
    private readonly Option<int?> _chips = new("--chips")
    {
        Description = "How many chips share the bus, in a daisy chain. Default 1.",
        HelpName = "N",
    };
    private readonly Option<bool> _cascade = new("--cascade")
    {
        Description = "Give each chip its own /CS, in place of the daisy chain.",
    };

    public SpiCommand()
        : base(
            "spi",
            "Play a bus script against the emulated chip, print what comes back, and name each rule that it breaks.",
            "emghil spi read-id.spi --log --vcd trace.vcd"
        )
    {
        Add(_script);
        _rules = new RuleFlags(this);
        _part = new PartFlag(this);
        foreach (Option flag in new Option[] { _vcd, _log, _seed, _ideal, _chips, _cascade })
        {
            Add(flag);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string path = arguments.GetRequiredValue(_script);
        string? tracePath = arguments.GetValue(_vcd);
        ChipSection board = _part.Apply(arguments, ReadBoard(arguments));
        BusScript script = BusScript.Parse(TextFile.Read(path), path, board.Count, board.ChannelsPerChip);
        if (tracePath is not null && script.Seconds > LongestTraceSeconds)
        {
            throw new InputException(
                new Place(_vcd.Name),
                $"a trace may last {LongestTraceSeconds} s, and the script lasts {script.Seconds:0} s. Shorten its waits."
            );
        }

        RunOptions rules = _rules.Read(arguments);
        Ads1298Bus bus = board.CreateBus(arguments.GetValue(_seed), rules.AllowedRules, rules.FailOn);
        using OutputFile? traceFile = tracePath is null ? null : OutputFile.Create(tracePath, path);
        VcdTrace? trace = traceFile is null ? null : new VcdTrace(bus, traceFile.Text, script.FastestSclkHz);
        new ScriptPlayer(bus, terminal.Out, arguments.GetValue(_log), terminal.Track("Playing")).Play(script);
        trace?.Finish();
        traceFile?.Commit();
        foreach (RuleViolation violation in bus.ReportedViolations)
        {
            terminal.Tell(violation.GradedLine);
        }

        return bus.Violations.Count > 0 ? ExitCode.CheckFailed : ExitCode.Passed;
    }

    private ChipSection ReadBoard(ParseResult arguments) =>
        new()
        {
            Count = (arguments.GetValue(_chips) ?? 1) is >= 1 and <= Ads1298Bus.MostChips and int count
                ? count
                : throw new InputException(new Place(_chips.Name), $"a bus holds 1 to {Ads1298Bus.MostChips} chips."),
            Wiring = arguments.GetValue(_cascade) ? ChipWiring.Cascade : ChipWiring.DaisyChain,
            Strict = _rules.Read(arguments).Strict,
            Ideal = arguments.GetValue(_ideal),
        };
}
