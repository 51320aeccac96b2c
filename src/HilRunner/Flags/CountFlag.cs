using System.CommandLine;
using EmgHil.Harness.Input;

namespace EmgHil.HilRunner.Flags;

/// <summary>A flag that takes a whole number within limits.</summary>
internal sealed class CountFlag
{
    private readonly Option<string> _option;
    private readonly int _least,
        _most;

    public CountFlag(Command command, string name, string description, int least, int most)
    {
        _option = new(name) { Description = description, HelpName = "N" };
        _least = least;
        _most = most;
        command.Add(_option);
    }

    public Place Place => new(_option.Name);

    public int? Read(ParseResult arguments) =>
        arguments.GetValue(_option) is not { } text ? null
        : int.TryParse(text, out int count) && count >= _least && count <= _most ? count
        : throw new InputException(Place, $"give a whole number from {_least} to {_most}, not '{text}'.");
}
