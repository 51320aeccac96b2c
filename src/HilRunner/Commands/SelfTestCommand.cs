using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.SelfTest;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

internal sealed class SelfTestCommand : CliCommand
{
    private const double MostSupplyTolerance = 0.2;

    private readonly BoardFlags _board;
    private readonly Option<string> _out = ResultFolderFlag.Create();
    private readonly Option<string> _supply = new("--supply")
    {
        Description = "AVDD - AVSS, such as 5V. Default: the scenario's, else what the board states.",
        HelpName = "VOLTS",
    };
    private readonly Option<string> _digitalSupply = new("--digital-supply")
    {
        Description = "DVDD. Default: the scenario's, else any that the datasheet allows.",
        HelpName = "VOLTS",
    };
    private readonly Option<string> _tolerance = new("--supply-tolerance")
    {
        Description = "How far the regulators may be off, such as 2%. Default: 0.",
        HelpName = "SHARE",
    };
    private readonly Option<string> _inputs = new("--inputs")
    {
        Description = "What lead-off must find at every input: open or connected. Default: either.",
        HelpName = "STATE",
    };
    private readonly Option<long?> _seed = new("--seed")
    {
        Description = "Picks the specimen of a simulated chip. Default: 1.",
        HelpName = "N",
    };

    public SelfTestCommand()
        : base(
            "selftest",
            "Test a board against the datasheet, with no instruments.",
            "emghil selftest --port /dev/ttyACM0 --supply 5V --out board-17"
        )
    {
        _board = new BoardFlags(this);
        foreach (Option flag in (Option[])[_out, _supply, _digitalSupply, _tolerance, _inputs, _seed])
        {
            Add(flag);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        ScenarioSection board = _board.Read(arguments) with { Seed = arguments.GetValue(_seed) ?? 1 };
        RunOptions options = _board.ReadOptions(arguments);
        SelfTestOptions test = ReadOptions(arguments, board.Chip) with { Progress = terminal.Track(Name) };
        string folder = ResultFolderFlag.Prepare(arguments, _out);
        if (board.Board.Physical is null && !arguments.Tokens.Any(token => token.Value == PortName.Virtual))
        {
            terminal.Warn("no port is named, so this tests a simulated board. For a physical one, give --port.");
        }

        ScenarioResult result = SingleRun.Execute(
            SelfTestRun.Name,
            _board.TargetName(arguments, board.Board),
            arguments,
            cancellation => BoardSelfTest.Execute(board, options with { Cancellation = cancellation }, test)
        );
        TextSummary summary = terminal.Summary();
        summary.Write(result);
        int exitCode = SingleRun.Store(result, folder, terminal);
        summary.WriteTotals(SuiteResult.Of(result), folder);
        return exitCode;
    }

    private static double? Volts(ParseResult arguments, Option<string> flag, double leastVolts, double mostVolts) =>
        arguments.GetScalar<Voltage>(flag)?.Volts is var volts && !(volts < leastVolts || volts > mostVolts)
            ? volts
            : throw new InputException($"{flag.Name}: the chip takes from {leastVolts}V to {mostVolts}V.");

    private SelfTestOptions ReadOptions(ParseResult arguments, ChipSection chip) =>
        new()
        {
            RateHz = chip.RateHz,
            Believed = chip.ToSettings(),
            AnalogVolts = Volts(
                arguments,
                _supply,
                Limits.LeastAnalogVolts(chip.ToBoardInfo().Model),
                Limits.MostAnalogVolts
            ) ?? (chip.Has(nameof(chip.Supply)) ? chip.Supply.Volts : null),
            DigitalVolts = Volts(
                arguments,
                _digitalSupply,
                Limits.LeastDigitalVolts(chip.ToBoardInfo().Model),
                Limits.MostDigitalVolts
            ) ?? (chip.Has(nameof(chip.DigitalSupply)) ? chip.DigitalSupply.Volts : null),
            SupplyTolerance = (arguments.GetScalar<Share>(_tolerance)?.Fraction ?? 0)
                is >= 0
                    and <= MostSupplyTolerance
                    and var share
                ? share
                : throw new InputException(
                    $"{_tolerance.Name}: this must be from 0 to {Unit.Share.Format(MostSupplyTolerance)}. Write it like 2%."
                ),
            InputsAreOpen = arguments.GetValue(_inputs) is { } state
                ? Spelling.Match(state, ["open", "connected"], "state", new Place(_inputs.Name)) == "open"
                : null,
        };
}
