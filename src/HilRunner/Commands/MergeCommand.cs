using System.CommandLine;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Suites;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

internal sealed class MergeCommand : CliCommand
{
    private readonly Argument<string[]> _results = new("RESULT")
    {
        Description = "Each shard's result.json, or the folder that holds it.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _out = ResultFolderFlag.Create();

    public MergeCommand()
        : base(
            "merge",
            "Join the results of a suite's shards, and notice if one is missing.",
            "emghil merge shard-1 shard-2 --out results"
        )
    {
        Add(_results);
        Add(_out);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        SuiteResult merged = Shards.Merge([
            .. arguments
                .GetRequiredValue(_results)
                .Select(path => (path, ResultFiles.ReadWithFigures(path, terminal.Warn))),
        ]);
        string folder = ResultFolderFlag.Prepare(arguments, _out);
        ResultFiles.Write(merged, folder, terminal);

        var summary = terminal.Summary();
        foreach (ScenarioResult failed in merged.Scenarios.Where(scenario => !scenario.Passed))
        {
            summary.Write(failed);
        }

        summary.WriteTotals(merged, folder);
        return ExitCode.Of(merged);
    }
}
