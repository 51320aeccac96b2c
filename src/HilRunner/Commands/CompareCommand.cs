using System.CommandLine;
using EmgHil.Harness.Input;
using EmgHil.Harness.Procedures.Comparing;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;

namespace EmgHil.HilRunner.Commands;

internal sealed class CompareCommand : CliCommand
{
    private readonly Argument<string> _first = new("A") { Description = "A result.json, or the folder that holds it." };
    private readonly Argument<string> _second = new("B") { Description = "The result to set beside it." };
    private readonly Option<string[]> _tolerance = new("--tolerance")
    {
        Description =
            "How far values may differ: 2% for all, or rms=10% or offset=200uV for one. May be repeated. Default: 5% of the value, or 10% of a check's range.",
        HelpName = "[NAME=]AMOUNT",
    };

    private readonly Option<string[]> _ignore = new("--ignore")
    {
        Description = "Leave a measurement and its check out. May be repeated.",
        HelpName = "NAME",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Print the comparison as JSON." };

    public CompareCommand()
        : base(
            "compare",
            "Set two results side by side, and fail if they differ.",
            "emghil compare emulator-out board-out --tolerance rms=10%"
        )
    {
        Add(_first);
        Add(_second);
        foreach (Option flag in (Option[])[_tolerance, _ignore, _json])
        {
            Add(flag);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        SuiteResult a = ResultFiles.Read(arguments.GetRequiredValue(_first));
        SuiteResult b = ResultFiles.Read(arguments.GetRequiredValue(_second));
        var tolerances = new Tolerances(a.Scenarios.Concat(b.Scenarios).SelectMany(Comparison.NamesIn));
        Array.ForEach(arguments.GetValue(_tolerance) ?? [], text => tolerances.Allow(text, new Place(_tolerance.Name)));
        Array.ForEach(arguments.GetValue(_ignore) ?? [], name => tolerances.Ignore(name, new Place(_ignore.Name)));
        List<Comparison> comparisons = Comparison.Of(a, b, tolerances);
        if (comparisons.Count == 0)
        {
            throw new InputException(
                "neither result holds a scenario, so there is nothing to compare. Name the results of two runs."
            );
        }

        if (arguments.GetValue(_json))
        {
            ComparisonReport.WriteJson(comparisons, terminal.Out);
        }
        else
        {
            ComparisonReport.WriteText(comparisons, terminal.Out);
        }

        return comparisons.Any(comparison => comparison.Differences > 0) ? ExitCode.CheckFailed : ExitCode.Passed;
    }
}
