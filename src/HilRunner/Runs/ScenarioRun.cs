using EmgHil.BoardLink;
using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Probes;
using EmgHil.HilRunner.Reports;
using EmgHil.HilRunner.Reports.Watching;
using EmgHil.HilRunner.Results;
using EmgHil.HilRunner.Rig;
using EmgHil.HilRunner.Suites;
using EmgHil.Pipeline;

namespace EmgHil.HilRunner.Runs;

/// <summary>Carries out one run: signal, board, host and pipeline, watched by the probes and judged by the checks.</summary>
internal sealed class ScenarioRun
{
    private readonly PlannedRun _plan;
    private readonly RunOptions _options;
    private readonly Readings _readings = new();
    private readonly List<Probe> _made = [];
    private Probe[] _probes = [];

    private ScenarioRun(PlannedRun plan, RunOptions options) => (_plan, _options) = (plan, options);

    public static ScenarioResult Execute(PlannedRun plan, RunOptions options, IProgress<double> progress)
    {
        var run = new ScenarioRun(plan, options);
        try
        {
            return run.Execute(progress);
        }
        catch (Exception error) when (ExitCode.Of(error) is { } exitCode)
        {
            return run.Result() with { Error = new RunError(exitCode, error.Message) };
        }
        finally
        {
            foreach (IDisposable probe in run._made.OfType<IDisposable>())
            {
                probe.Dispose();
            }
        }
    }

    public static Verdict[] BoardVerdicts(string? complaint, Moment? at) =>
        complaint is null ? [] : [new Verdict("board", CheckStatus.Failed, "it did not work to the end of the run") { Cause = complaint }.At(at)];

    private ScenarioResult Execute(IProgress<double> progress)
    {
        if (_plan.Scenario.Board is { Protocol.IsNone: true, Firmware: not null })
        {
            (Figures judged, string[] brokenRules) = UndecodedRun.Execute(_plan.Scenario, _options, _readings, progress);
            return Result() with { Checks = judged.Verdicts, Figures = judged.InOrder(), BrokenRules = brokenRules };
        }

        using var acquisition = new Acquisition(_plan.Scenario, _options, warn: _readings.Notes.Add);
        Check[] checks = [.. _plan.Scenario.Expect.Select(entry => Expectations.Parse(entry.Key, entry.Value, acquisition.Signal.ChannelNames))];
        var simulated = acquisition.Rig as SimulatedRig;
        BusTrace? trace = simulated is null ? null : new BusTrace(simulated.Bus, withBytes: simulated.Firmware is not null);
        string? complaint = null;
        long complainedAtPs = 0;
        try
        {
            acquisition.Connect();
            Record(acquisition, checks, progress);
        }
        catch (BoardException failure) when (simulated is not null)
        {
            // A simulated board is always within reach, so its silence is a finding about its firmware.
            (complaint, complainedAtPs) = (failure.Message, simulated.Simulation.NowPs);
        }
        catch (BoardException failure) when (acquisition.Physical is { } physical)
        {
            throw physical.Explain(failure);
        }

        acquisition.Physical?.Qualify(_readings, acquisition.Client);

        if (simulated?.Firmware is { } firmware)
        {
            firmware.Finish();
            complaint = firmware.Failure ?? complaint;
            _readings.Notes.AddRange(firmware.Warnings);
        }

        if (_probes.Length == 0)
        {
            RuleProbe.Measure(simulated, _readings);
        }

        foreach (Probe probe in _probes)
        {
            probe.Finish(_readings);
        }

        Moment? failedAt = simulated?.MomentOf(simulated.Firmware?.FailedAtPs ?? complainedAtPs);
        var figures = new Figures([.. BoardVerdicts(complaint, failedAt), .. _readings.Judge(checks), .. acquisition.Physical?.Limits.Verdicts ?? []]);
        trace?.Illustrate(figures);
        Array.ForEach(_probes, probe => probe.Illustrate(figures));
        return Result() with
        {
            Checks = figures.Verdicts,
            Figures = figures.InOrder(),
            Board = acquisition.Physical?.Board.Describe(acquisition.Client),
            BrokenRules = [.. simulated?.Bus.Violations.Select(violation => violation.ToString()) ?? []],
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

        var context = new RunContext(_plan.Scenario, _options, _plan.OutputName, acquisition, pipeline, checks);
        _made.AddRange(Probe.Kinds.Select(kind => Probe.Create(kind, context)));
        _probes = [.. _made.Where(probe => probe.IsWanted)];
        foreach (Probe probe in _probes)
        {
            acquisition.Rig.SignalPlayed += probe.OnSignal;
        }

        var feed = new PipelineFeed(pipeline, channels.Count);
        acquisition.Record(
            block =>
            {
                context.Audit?.Inspect(block);
                foreach (Probe probe in _probes)
                {
                    probe.OnSamples(block);
                }

                feed.Push(block);
            },
            progress);
        feed.SkipTo(acquisition.SampleCount);
    }

    private ScenarioResult Result() => new()
    {
        Name = _plan.Name,
        Seed = _plan.Scenario.Seed,
        File = _plan.File,
        Variant = _plan.Variant,
        Reproduce = _plan.Reproduce,
        Measurements = _readings.Values,
        Notes = [.. _readings.Notes.Distinct()],
    };
}
