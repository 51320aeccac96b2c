using System.CommandLine;
using EmgHil.HilRunner.Boards;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Conformance;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Ports;
using EmgHil.HilRunner.Scenarios;

namespace EmgHil.HilRunner.Commands;

internal sealed class ConformCommand : CliCommand
{
    private readonly FirmwareFlags _firmware;
    private readonly Option[] _sketchFlags;
    private readonly Argument<string> _target;
    private readonly PortFlags _port;
    private readonly Option<string> _rate = new("--rate") { Description = "The sample rate that the link must carry. Default: the scenario's, else 2000." };
    private readonly Option<bool> _json = new("--json") { Description = "Print the results as JSON." };

    public ConformCommand()
        : base("conform", "Tests that a board keeps to its protocol.", "emghil conform my-sketch --pin cs=10 --rate 1000")
    {
        _firmware = new FirmwareFlags(this);
        (_sketchFlags, _target) = ([.. Options], (Argument<string>)Arguments[0]);
        (_target.Arity, _target.HelpName) = (ArgumentArity.ZeroOrOne, "BOARD");
        _target.Description = "A sketch's folder, or a scenario whose board is tested. Default: the virtual board.";
        _port = new PortFlags(this);
        Add(_rate);
        Add(_json);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        (BoardSection board, ChipSection chip) = ReadTarget(arguments);
        if (arguments.GetScalar<Frequency>(_rate) is { } rate)
        {
            chip = chip with { Rate = rate, Power = null, KeyPlaces = new Dictionary<string, Place> { [nameof(chip.Rate)] = new(_rate.Name) } };
            chip.Validate();
        }

        if (_port.Protocol(arguments) is { } protocol)
        {
            board = board with { Protocol = protocol, KeyPlaces = new Dictionary<string, Place> { [nameof(board.Protocol)] = protocol.Place } };
        }

        IEnumerable<CaseResult> results = board.With(_port.Read(arguments), board.Protocol).Physical is { } port
            ? PhysicalConformance.Run(port, chip)
            : SimulatedConformance.Run(board, chip, terminal.Warn);
        return ConformanceReport.Write(results, board.Protocol.Title, arguments.GetValue(_json), terminal) ? ExitCode.Passed : ExitCode.CheckFailed;
    }

    private (BoardSection Board, ChipSection Chip) ReadTarget(ParseResult arguments)
    {
        string? target = arguments.GetValue(_target);
        if (target is not null && Path.GetExtension(target).ToLowerInvariant() is not (".yaml" or ".yml"))
        {
            FirmwareSection sketch = _firmware.Read(arguments, new FirmwareSection());
            var board = new BoardSection { Firmware = sketch.Firmware, Pins = sketch.Pins, Libraries = sketch.Libraries };
            return (board with { Defines = sketch.Defines, Profile = sketch.Profile, Serial = sketch.Serial }, new());
        }

        if (_sketchFlags.FirstOrDefault(flag => arguments.GetResult(flag) is { Implicit: false }) is { } stray)
        {
            throw new InputException($"{stray.Name} is a setting of a sketch. Name the sketch's folder, or put the setting under the scenario's 'board'.");
        }

        return target is not null && ScenarioFile.Load(target) is var scenario ? (scenario.Board, scenario.Chip) : (new(), new());
    }
}
