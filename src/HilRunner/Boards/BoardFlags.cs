using System.CommandLine;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Firmware;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Ports;
using EmgHil.HilRunner.Scenarios;

namespace EmgHil.HilRunner.Boards;

/// <summary>Names the board that a command tests: a port, a sketch, a scenario's board, or else the virtual one.</summary>
internal sealed class BoardFlags
{
    private readonly FirmwareFlags _firmware;
    private readonly Option[] _sketchFlags;
    private readonly Argument<string> _target;
    private readonly PortFlags _port;
    private readonly Option<string> _rate = new("--rate") { HelpName = "2000", Description = "The sample rate that the link must carry. Default: the scenario's, else 2000." };

    /// <param name="command">Has no flags or arguments yet.</param>
    public BoardFlags(Command command)
    {
        _firmware = new FirmwareFlags(command);
        (_sketchFlags, _target) = ([.. command.Options], (Argument<string>)command.Arguments[0]);
        (_target.Arity, _target.HelpName) = (ArgumentArity.ZeroOrOne, "BOARD");
        _target.Description = "A sketch's folder, or a scenario whose board is tested. Default: the virtual board.";
        _port = new PortFlags(command);
        command.Add(_rate);
    }

    /// <summary>The sketch or scenario, if one was named.</summary>
    public string? Target(ParseResult arguments) => arguments.GetValue(_target);

    public (BoardSection Board, ChipSection Chip) Read(ParseResult arguments)
    {
        (BoardSection board, ChipSection chip) = ReadTarget(arguments);
        if (arguments.GetScalar<Frequency>(_rate) is { } rate)
        {
            chip = chip with { Rate = rate, Power = null, KeyPlaces = new Dictionary<string, Place>(chip.KeyPlaces) { [nameof(chip.Rate)] = new(_rate.Name) } };
            chip.Validate();
        }

        if (_port.Protocol(arguments) is { } protocol)
        {
            board = board with { Protocol = protocol, KeyPlaces = new Dictionary<string, Place> { [nameof(board.Protocol)] = protocol.Place } };
        }

        return (board.With(_port.Read(arguments), board.Protocol), chip);
    }

    private (BoardSection Board, ChipSection Chip) ReadTarget(ParseResult arguments)
    {
        string? target = Target(arguments);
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
