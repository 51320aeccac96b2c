using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Reports;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Suites;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

internal sealed class RunCommand : CliCommand
{
    private readonly Argument<string[]> _paths = new("PATH")
    {
        Description = "Scenario files, or folders of them.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _out = ResultFolderFlag.Create();
    private readonly Option<long?> _seed = new("--seed")
    {
        Description = "Use this seed in place of each scenario's.",
        HelpName = "N",
    };
    private readonly Option<string> _seeds = new("--seeds")
    {
        Description = "Run each scenario with every seed of a range.",
        HelpName = "1..500",
    };
    private readonly Option<string[]> _with = new("--with")
    {
        Description = "Set a scenario key, such as chip.gain=6. May be repeated.",
        HelpName = "KEY=VALUE",
    };
    private readonly Option<bool> _capture = new("--capture")
    {
        Description = "Also write NAME.capture.csv: what the host received, unfiltered.",
    };
    private readonly Option<bool> _approve = new("--approve")
    {
        Description = "Write the scenarios' golden feature files from this run.",
    };
    private readonly RuleFlags _rules;
    private readonly Option<string> _shard = new("--shard")
    {
        Description = "Run only the Kth of N even shares of the suite.",
        HelpName = "K/N",
    };
    private readonly Option<int?> _jobs = new("--jobs")
    {
        Description = "Runs at a time. The default is one for each core.",
        HelpName = "N",
    };
    private readonly PortFlags _port;

    public RunCommand()
        : base("run", "Run scenarios, and check what they expect.", "emghil run scenarios/ --out results --capture")
    {
        Add(_paths);
        _port = new PortFlags(this);
        _rules = new RuleFlags(this);
        foreach (Option flag in (Option[])[_out, _seed, _seeds, _with, _capture, _approve, _shard, _jobs])
        {
            Add(flag);
        }
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        // Reading the scenarios keeps only one core busy.
        if (Environment.ProcessorCount > 1)
        {
            Task.Run(ResultFiles.Rehearse);
        }

        string[] otherFlags = [.. _rules.AsTyped(arguments), .. _port.AsTyped(arguments)];
        var planner = new SuitePlanner(
            Seeds(arguments),
            [.. (arguments.GetValue(_with) ?? []).Select(Override)],
            otherFlags
        );
        List<PlannedRun> runs = planner.Plan(ScenarioFinder.Find(arguments.GetRequiredValue(_paths)));
        runs =
        [
            .. runs.Select(run =>
                run with
                {
                    Scenario = run.Scenario with
                    {
                        Board = run.Scenario.Board.With(_port.Read(arguments), _port.Protocol(arguments)),
                    },
                }
            ),
        ];
        if (arguments.GetValue(_approve) && runs.Any(run => run.Variant is not null))
        {
            throw new InputException(
                "--approve: a golden holds one run. Leave out --seeds, and pin each swept key by --with."
            );
        }

        if (arguments.GetValue(_approve) && runs.All(run => run.Scenario.Golden is null))
        {
            throw new InputException(
                "--approve: no scenario names a golden, so there is nothing to approve. Add golden: FILE to one."
            );
        }

        ShardInfo? shard = arguments.GetValue(_shard) is { } share
            ? Shards.Parse(share, runs, SharedFlags(arguments))
            : null;
        int jobs = arguments.GetValue(_jobs) ?? Environment.ProcessorCount;
        if (jobs < 1)
        {
            throw new InputException("--jobs: this must be 1 or more.");
        }

        using var stop = new StopSignal();
        RunOptions options = _rules.Read(arguments) with
        {
            Cancellation = stop.Token,
            Surroundings = Surroundings.Real with { Ask = terminal.Tell },
            Capture = arguments.GetValue(_capture),
            Approve = arguments.GetValue(_approve),
            Folder = ResultFolderFlag.Prepare(arguments, _out),
        };
        var summary = terminal.Summary();
        var result = new SuiteResult
        {
            Version = SuiteResult.CurrentVersion,
            Shard = shard,
            Scenarios = SuiteRunner.Run(
                shard is null ? runs : Shards.ShareOf(shard, runs),
                options,
                jobs,
                terminal,
                summary.Write
            ),
        };
        ResultFiles.Write(result, options.Folder, terminal);
        summary.WriteTotals(result, options.Folder);
        return ExitCode.Of(result);
    }

    // Each shard of a physical suite may have a board of its own, so the port's name is left out.
    private string[] SharedFlags(ParseResult arguments)
    {
        RunOptions rules = _rules.Read(arguments);
        return
        [
            .. rules.AllowedRules.Distinct().Order(StringComparer.Ordinal),
            $"{rules.FailOn} {rules.Strict} {arguments.GetValue(_approve)}",
            $"{_port.Read(arguments)?.Baud} {_port.Read(arguments) is null} {_port.Protocol(arguments)?.Name}",
        ];
    }

    private NodeOverride Override(string text) =>
        text.Split('=', 2) is [string key, string value]
            ? new NodeOverride(new Word(key, new Place(_with.Name)), YamlTree.Parse(value, _with.Name))
            : throw new InputException($"{_with.Name}: '{text}' is not KEY=VALUE. Write it like chip.gain=6.");

    private long[] Seeds(ParseResult arguments)
    {
        if (arguments.GetValue(_seeds) is not { } range)
        {
            return arguments.GetValue(_seed) is { } seed ? [seed] : [];
        }

        if (arguments.GetValue(_seed) is not null)
        {
            throw new InputException("--seed and --seeds cannot both be given. Keep one.");
        }

        return
            range.Split("..") is [string from, string to]
            && long.TryParse(from, out long first)
            && long.TryParse(to, out long last)
            && (decimal)last - first is >= 0 and < SuitePlanner.MostRuns
            ? [.. Enumerable.Range(0, (int)(last - first + 1)).Select(offset => first + offset)]
            : throw new InputException(
                $"--seeds: '{range}' is not a rising range of at most {SuitePlanner.MostRuns} seeds. Write it like 1..500."
            );
    }
}
