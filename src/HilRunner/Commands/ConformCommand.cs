using System.CommandLine;
using EmgHil.HilRunner.Boards;
using EmgHil.HilRunner.Chips;
using EmgHil.HilRunner.Conformance;

namespace EmgHil.HilRunner.Commands;

internal sealed class ConformCommand : CliCommand
{
    private readonly BoardFlags _board;
    private readonly Option<bool> _json = new("--json") { Description = "Print the results as JSON." };

    public ConformCommand()
        : base("conform", "Test that a board keeps to its protocol.", "emghil conform my-sketch --pin cs=10 --rate 1000")
    {
        _board = new BoardFlags(this);
        Add(_json);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        (BoardSection board, ChipSection chip) = _board.Read(arguments);
        IEnumerable<CaseResult> results = board.Physical is { } port ? PhysicalConformance.Run(port, chip) : SimulatedConformance.Run(board, chip, terminal.Warn);
        return ConformanceReport.Write(results, board.Protocol.Title, arguments.GetValue(_json), terminal) ? ExitCode.Passed : ExitCode.CheckFailed;
    }
}
