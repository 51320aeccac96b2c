using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Procedures.Conformance;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;
using EmgHil.HilRunner.Views;

namespace EmgHil.HilRunner.Commands;

internal sealed class ConformCommand : CliCommand
{
    private readonly BoardFlags _board;
    private readonly Option<string> _out = ResultFolderFlag.CreateOptional();
    private readonly Option<bool> _json = new("--json") { Description = "Print the results as JSON." };

    public ConformCommand()
        : base(
            "conform",
            "Test that a board keeps to its protocol.",
            "emghil conform my-sketch --pin cs=10 --rate 1000"
        )
    {
        _board = new BoardFlags(this);
        Add(_json);
        Add(_out);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        ScenarioSection board = _board.Read(arguments);
        RunOptions options = _board.ReadOptions(arguments);
        string? folder = ResultFolderFlag.PrepareIfGiven(arguments, _out);
        var view = new ConformanceView(board.Board.Protocol.Title, arguments.GetValue(_json), terminal);
        ScenarioResult result = SingleRun.Execute(
            ConformanceRun.Name,
            _board.TargetName(arguments, board.Board),
            arguments,
            cancellation => ConformanceRun.Execute(board, options with { Cancellation = cancellation }, view.WriteCase)
        );
        view.WriteEnd(result);
        return SingleRun.Store(result, folder, terminal);
    }
}
