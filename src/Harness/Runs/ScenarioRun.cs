using EmgHil.BoardLink;
using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs.Plots;
using EmgHil.Harness.Runs.Suites;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Runs;

/// <summary>Carries out one run: signal, board, host and pipeline, watched by the probes and judged by the checks.</summary>
internal sealed class ScenarioRun
{
    private readonly PlannedRun _plan;
    private readonly RunOptions _options;
    private readonly Readings _readings = new();
    private readonly List<Probe> _made = [];
    private Probe[] _probes = [];
    private StreamAccount? _stream;

    private ScenarioRun(PlannedRun plan, RunOptions options)
    {
        _plan = plan;
        _options = options;
    }

    public static ScenarioResult Execute(PlannedRun plan, RunOptions options, IProgress<double> progress)
    {
        using var culture = new InvariantCulture();
        var run = new ScenarioRun(plan, options);
        try
        {
            ScenarioResult result = run.Execute(progress);

            // Ctrl+C also reaches the firmware's process, whose death is then no finding.
            options.Cancellation.ThrowIfCancellationRequested();
            return result;
        }
        catch (Exception error)
        {
            return run.Labelled(ScenarioResult.Blank(plan.Name)) with { Error = RunError.Of(error) };
        }
        finally
        {
            foreach (IDisposable probe in run._made.OfType<IDisposable>())
            {
                probe.Dispose();
            }
        }
    }

    private ScenarioResult Execute(IProgress<double> progress)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        _readings.Notes.AddRange(BareShares.Warnings(_plan.Scenario));
        if (_plan.Scenario.Board is { Protocol: { IsNone: true } or { HasOnlyDecisions: true }, Firmware: not null })
        {
            return Labelled(ChipSideRun.OfScenario(_plan.Scenario, _options, _readings, progress));
        }

        using var acquisition = new Acquisition(_plan.Scenario, _options, warn: _readings.Notes.Add);
        BoardSession session = acquisition.Session;
        Check[] checks =
        [
            .. _plan.Scenario.Expect.Select(entry =>
                Expectations.Parse(entry.Key, entry.Value, acquisition.Signal.ChannelNames)
            ),
        ];
        BusTrace? trace = session.Inside is { } inside
            ? new BusTrace(inside.Bus, withBytes: inside.Board.Identity is not null)
            : null;
        string? complaint = null;
        try
        {
            acquisition.Connect();
            Record(acquisition, checks, progress);
        }
        catch (BoardException failure)
        {
            complaint = session.IsAlwaysInReach ? failure.Message : throw session.Explain(failure);
        }

        _stream?.Close();
        BoardEnding ending = session.Finish(_readings, acquisition.Client, complaint);
        foreach (Probe probe in _probes)
        {
            probe.Finish(_readings);
        }

        FaultReport.Take(_readings, session, acquisition.Signal.DurationSeconds);
        var figures = new Figures([
            .. ending.Verdicts(),
            .. _readings.Judge(checks),
            .. session.Limits?.Verdicts ?? [],
        ]);
        trace?.Illustrate(figures);
        Array.ForEach(_probes, probe => probe.Illustrate(figures));
        string? identity = session.Inside is null ? BoardSession.Identity(acquisition.Client) : null;
        return Labelled(ScenarioResult.Blank(_plan.Name)).WithRules(ending.Rules) with
        {
            Checks = figures.Verdicts,
            Figures = figures.InOrder(),
            Board = identity is null ? null : session.Locate(identity),
            BoardKind = identity,
        };
    }

    private void Record(Acquisition acquisition, Check[] checks, IProgress<double> progress)
    {
        IReadOnlyList<string> channels = acquisition.Signal.ChannelNames;
        FeaturePipeline pipeline = _plan.Scenario.Pipeline.Start(acquisition.RateHz, channels, window =>
        {
            foreach (Probe probe in _probes)
            {
                probe.OnWindow(window);
            }
        });
        _readings.Notes.AddRange(pipeline.Notes);

        var feed = new PipelineFeed(pipeline, channels.Count);
        var context = new RunContext(_plan.Scenario, _options, _plan.OutputName, acquisition, feed, checks);
        _stream = context.Stream;
        _made.AddRange(ProbeList.All.Select(create => create(context)));
        _probes = [.. _made.Where(probe => probe.IsWanted)];
        pipeline.ComputesFeatures = Array.Exists(_probes, probe => probe.ReadsFeatures);
        foreach (Probe probe in _probes)
        {
            acquisition.Session.SignalPlayed += probe.OnSignal;
        }

        acquisition.Record(
            block =>
            {
                context.Stream.Inspect(block);
                foreach (Probe probe in _probes)
                {
                    probe.OnSamples(block);
                }

                feed.Push(block);
            },
            progress
        );
        feed.SkipTo(acquisition.SampleCount);
    }

    private ScenarioResult Labelled(ScenarioResult result) =>
        result with
        {
            Name = _plan.Name,
            Seed = _plan.Scenario.Seed,
            File = _plan.File,
            Variant = _plan.Variant,
            Setting = _plan.Swept.Count > 0 ? string.Join(", ", _plan.Swept) : null,
            Reproduce = _plan.Reproduce,
            Measurements = _readings.Values,
            Notes = [.. _readings.Notes.Distinct()],
            Faults = _readings.Faults,
            NotSeen = [.. _readings.NotSeen.Distinct()],
        };
}
