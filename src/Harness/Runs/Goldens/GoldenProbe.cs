using EmgHil.Harness.Analysis.Processing;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;
using EmgHil.Recordings;

namespace EmgHil.Harness.Runs.Goldens;

/// <summary>Holds the run's features to the scenario's golden or, with --approve, writes the golden from them.</summary>
internal sealed class GoldenProbe : Probe, IDisposable
{
    private readonly RunContext _run;
    private readonly GoldenOrigin _origin;
    private readonly GoldenOrigin? _approved;
    private readonly GoldenComparison? _comparison;
    private readonly OutputFile? _draft;
    private readonly FeatureCsv? _table;
    private long _windows;
    private bool _hasValidWindow;

    public GoldenProbe(RunContext run)
    {
        _run = run;
        _origin = new GoldenOrigin(run.Scenario.SignalModel, run.Scenario.Seed);
        if (run.Scenario.Golden is not { } section)
        {
            return;
        }

        Tolerance[] tolerances = section.TolerancesOf(run.Pipeline.Columns);
        string path = section.File.Path;
        if (run.Options.Approve)
        {
            _draft = GoldenFile.MayBeReplaced(path)
                ? OutputFile.Create(path)
                : throw new InputException(
                    section.File.Place,
                    $"{path} is not a golden, and approving would destroy it. Name another file."
                );
            _draft.Text.WriteLine(_origin);
            _table = new FeatureCsv(_draft.Text, run.Pipeline.Columns, run.Pipeline.RateHz, GoldenFile.NumberFormat);
        }
        else if (File.Exists(path))
        {
            var golden = new GoldenFile(path);
            _approved = golden.Origin;
            _comparison = new GoldenComparison(golden, tolerances, run.Pipeline, run.ChannelNames);
        }
    }

    public override bool IsWanted => _run.Scenario.Golden is not null || _run.Expects(Measured.GoldenMismatches);

    public override bool ReadsFeatures => true;

    public override void OnWindow(FeatureWindow window)
    {
        _windows++;
        _hasValidWindow |= window.ValidChannels.Contains(true);
        _table?.Write(window);
        _comparison?.Compare(window);
    }

    public override void Finish(Readings readings)
    {
        readings.Require(Check.Zero(Measured.GoldenMismatches));
        if (_run.Scenario.Golden is not { File: var file })
        {
            readings.Missing(
                Measured.GoldenMismatches,
                "the scenario names no golden. Add golden: FILE, and run it with --approve"
            );
        }
        else if (_windows == 0)
        {
            readings.Missing(
                Measured.GoldenMismatches,
                "the run gave no window to compare or approve. Make the signal longer than the window"
            );
        }
        else if (_draft is not null)
        {
            Approve(_draft, file, readings);
        }
        else if (_comparison is null)
        {
            readings.Missing(
                Measured.GoldenMismatches,
                $"{file} does not exist yet. Write it with emghil run --approve, and commit it"
            );
        }
        else
        {
            string[] lines = [.. _comparison.Finish(), .. Explanations()];
            readings.Set(
                Measured.GoldenMismatches,
                _comparison.Mismatches,
                string.Join('\n', lines),
                at: _run.Clock.SecondsOf((long?)(_comparison.FirstMismatchSeconds * _run.RateHz + 0.5))
            );
        }
    }

    public void Dispose() => _draft?.Dispose();

    private void Approve(OutputFile draft, FilePath file, Readings readings)
    {
        if (
            !_hasValidWindow
            || _run.Pipeline.Position < _run.Acquisition.SampleCount
            || _run.Acquisition.Session.Failure is not null
        )
        {
            readings.Missing(
                Measured.GoldenMismatches,
                $"{file} was not written, because {(_hasValidWindow ? "the board did not work to the end" : "no window was valid")}"
            );
            return;
        }

        _table!.Flush();
        draft.Text.Flush();
        if (draft.Stream.CanSeek && draft.Stream.Length > GoldenFile.MostBytes)
        {
            throw new InputException(
                file.Place,
                $"this golden would pass the limit of {GoldenFile.MostBytes >> 20} MiB. Use a shorter signal, a longer step or fewer features."
            );
        }

        draft.Commit();
        readings.Skip(Measured.GoldenMismatches, "this run wrote the golden");
        readings.Notes.Add(
            $"approved {file}: {_windows} windows of {_run.Pipeline.Columns.Count} values. Review it, and commit it."
        );
    }

    private IEnumerable<string> Explanations()
    {
        if (_approved!.SignalModel != _origin.SignalModel)
        {
            yield return $"the golden was approved with version {_approved.SignalModel} of emghil's signal model, and this scenario has version {_origin.SignalModel}, "
                + "whose signals differ. Approve it again on a commit that you know to be good";
        }
        else if (_approved.Seed != _origin.Seed)
        {
            yield return $"the golden was approved with seed {_approved.Seed}, and this run has seed {_origin.Seed}";
        }
        else
        {
            yield return "if the change is meant, run again with --approve";
        }
    }
}
