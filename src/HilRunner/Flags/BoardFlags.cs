using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Flags;

/// <summary>Names the board that a command tests: a port, a sketch, a scenario's board, or else the virtual one.</summary>
internal sealed class BoardFlags
{
    private readonly FirmwareFlags _firmware;
    private readonly Option[] _sketchFlags;
    private readonly Argument<string> _target;
    private readonly PortFlags _port;
    private readonly RuleFlags _rules;
    private readonly PartFlag _part;
    private readonly Option<string> _rate = new("--rate")
    {
        HelpName = "2000",
        Description = "The sample rate that the link must carry. Default: the scenario's, else 2000.",
    };

    /// <param name="command">Has no flags or arguments yet.</param>
    public BoardFlags(Command command)
    {
        _firmware = new FirmwareFlags(command);
        _sketchFlags = [.. command.Options];
        _target = (Argument<string>)command.Arguments[0];
        _target.Arity = ArgumentArity.ZeroOrOne;
        _target.HelpName = "BOARD";
        _target.Description =
            "A sketch's folder, or a scenario whose board is tested. Default: virtual, the built-in board.";
        _port = new PortFlags(command);
        command.Add(_rate);
        _rules = new RuleFlags(command);
        _part = new PartFlag(command);
    }

    /// <summary>What the result calls the board.</summary>
    public string TargetName(ParseResult arguments, BoardSection board) =>
        arguments.GetValue(_target) ?? board.Port?.Text ?? "virtual";

    public RunOptions ReadOptions(ParseResult arguments) => _rules.Read(arguments);

    /// <summary>The board with its chips and waivers. A scenario's signal, faults and checks are left out.</summary>
    public ScenarioSection Read(ParseResult arguments)
    {
        ScenarioSection target = ReadTarget(arguments);
        BoardSection board = target.Board;
        ChipSection chip = _part.Apply(arguments, target.Chip);
        if (arguments.GetScalar<Frequency>(_rate) is { } rate)
        {
            chip = chip with
            {
                Rate = rate,
                Power = null,
                KeyPlaces = new Dictionary<string, Place>(chip.KeyPlaces) { [nameof(chip.Rate)] = new(_rate.Name) },
            };
            chip.Validate();
        }

        if (_port.Protocol(arguments) is { } protocol)
        {
            board = board with
            {
                Protocol = protocol,
                KeyPlaces = new Dictionary<string, Place> { [nameof(board.Protocol)] = protocol.Place },
            };
        }

        board =
            board.Mcu is not null && _port.BaudAlone(arguments) is { } baud
                ? board with
                {
                    Baud = baud,
                }
                : board.With(_port.Read(arguments), board.Protocol);
        return ScenarioSection.OfBoard(board) with
        {
            Chip = chip,
            Allow = target.Allow,
            FailOn = target.FailOn,
            Version = target.Version,
        };
    }

    private ScenarioSection ReadTarget(ParseResult arguments)
    {
        string? target = arguments.GetValue(_target);
        target = DefaultScenario.NamesVirtualBoard(target) ? null : target;
        if (target is not null && Path.GetExtension(target).ToLowerInvariant() is not (".yaml" or ".yml"))
        {
            return ScenarioSection.OfBoard(_firmware.Read(arguments, new BoardSection()));
        }

        if (_sketchFlags.FirstOrDefault(flag => arguments.GetResult(flag) is { Implicit: false }) is { } stray)
        {
            throw new InputException(
                $"{stray.Name} is a setting of a sketch. Name the sketch's folder, or put the setting under the scenario's 'board'."
            );
        }

        return target is null ? ScenarioSection.OfBoard(new BoardSection()) : ScenarioFile.Load(target);
    }
}
