using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs;
using EmgHil.Harness.Runs.Suites;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness;

/// <summary>
/// A scenario, ready to run. It is immutable, so tests can share one and run it side by side.
/// Nothing is written to the console, and the current culture does not matter.
/// </summary>
public sealed class Scenario
{
    private const string NameOfText = "scenario.yaml";

    private readonly ScenarioFile _file;
    private readonly NodeOverride[] _overrides;
    private readonly long[] _seeds;
    private readonly RunOptions _options;
    private readonly PlannedRun[] _runs;

    private Scenario(
        ScenarioFile file,
        NodeOverride[] overrides,
        long[] seeds,
        RunOptions options,
        PlannedRun? only = null
    )
    {
        _file = file;
        _overrides = overrides;
        _seeds = seeds;
        _options = options;
        _runs = only is null ? [.. new SuitePlanner(seeds, overrides, otherFlags: []).Plan(file)] : [only];
    }

    /// <summary>The scenario's <c>name</c>, or else that of its file.</summary>
    public string Name => _runs[0].Name;

    /// <summary>The seed that decides everything random in a run.</summary>
    public long Seed => _runs[0].Scenario.Seed;

    /// <summary>Reads a scenario file. Paths in it start from its folder.</summary>
    /// <exception cref="ScenarioException">The file is missing or has a mistake.</exception>
    public static Scenario Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Checked(() =>
            new Scenario(
                new ScenarioFile(Path.GetFullPath(FilePath.Parse(path, new Place(nameof(Load))).Path)),
                [],
                [],
                new RunOptions()
            )
        );
    }

    /// <summary>Reads a scenario from YAML text. Paths in it start from the current folder.</summary>
    /// <exception cref="ScenarioException">The text has a mistake.</exception>
    public static Scenario Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Checked(() =>
            new Scenario(new ScenarioFile(text.TrimStart('\uFEFF'), NameOfText), [], [], new RunOptions())
        );
    }

    /// <summary>A copy with one key set, as <c>--with</c> sets it.</summary>
    /// <param name="key">A path such as <c>chip.gain</c> or <c>faults.1.at</c>.</param>
    /// <param name="value">YAML, such as <c>6</c> or <c>{ max: 2 }</c>.</param>
    /// <exception cref="ScenarioException">There is no such key, or it cannot have that value.</exception>
    public Scenario With(string key, string value)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(value);
        return Checked(() =>
        {
            var change = new NodeOverride(new Word(key, new Place(nameof(With))), YamlTree.Parse(value, nameof(With)));
            bool setsSeed = Spelling.Find(key, [nameof(Seed)]) is not null;
            return new Scenario(_file, [.. _overrides, change], setsSeed ? [] : _seeds, _options);
        });
    }

    /// <summary>A copy with another seed, as <c>--seed</c> gives it.</summary>
    public Scenario WithSeed(long seed) => Checked(() => new Scenario(_file, _overrides, [seed], _options));

    /// <summary>A copy whose run also writes what the host received to NAME.capture.csv in a folder, as <c>--capture</c> does.</summary>
    public Scenario WithCapture(string folder)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        return Checked(() =>
            new Scenario(_file, _overrides, _seeds, _options with { Capture = true, Folder = Path.GetFullPath(folder) })
        );
    }

    /// <summary>One scenario for each combination of this one's <c>sweep</c>; without a sweep, just one.</summary>
    public IReadOnlyList<Scenario> Variants() =>
        [.. _runs.Select(run => new Scenario(_file, [.. _overrides, .. run.Swept], _seeds, _options, run))];

    /// <summary>Runs the scenario. A failed check, an unreachable board and firmware that does not build are all results, not exceptions.</summary>
    /// <exception cref="ScenarioException">The scenario has a sweep. Run each of its <see cref="Variants"/>.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public RunResult Run(CancellationToken cancellationToken = default) =>
        Execute(_options with { Cancellation = cancellationToken });

    /// <summary>Runs the scenario and writes its golden file, as <c>--approve</c> does.</summary>
    /// <inheritdoc cref="Run" path="/exception"/>
    public RunResult ApproveGolden(CancellationToken cancellationToken = default) =>
        _runs[0].Scenario.Golden is null
            ? throw new ScenarioException(
                $"{_file.Path}: the scenario names no golden, so there is nothing to approve. Add golden: FILE."
            )
            : Execute(_options with { Approve = true, Cancellation = cancellationToken });

    /// <summary>The name, with what a sweep has set.</summary>
    public override string ToString() => _runs is [{ Variant: { } variant }] ? $"{Name} [{variant}]" : Name;

    private static Scenario Checked(Func<Scenario> make)
    {
        using var culture = new InvariantCulture();
        try
        {
            return make();
        }
        catch (Exception error) when (RunError.KindOf(error) is ErrorKind.BadInput)
        {
            throw new ScenarioException(error.Message, error);
        }
    }

    private RunResult Execute(RunOptions options)
    {
        if (_runs.Length > 1)
        {
            throw new ScenarioException(
                $"{_file.Path}: its sweep makes {_runs.Length} runs. Run each of Variants(), or pin the swept keys by With()."
            );
        }

        ScenarioResult result = ScenarioRun.Execute(_runs[0], options, NoFeedback.Instance);
        return result.Error?.Kind is ErrorKind.Interrupted
            ? throw new OperationCanceledException(options.Cancellation)
            : new RunResult(result);
    }
}
