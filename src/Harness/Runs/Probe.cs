using EmgHil.Harness.Boards;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs;

/// <summary>
/// Watches a run and takes measurements. To add one, derive from this and name it in <see cref="ProbeList"/>.
/// It is made once the board is set up, before any sample.
/// </summary>
internal abstract class Probe
{
    /// <summary>False leaves the probe out of this run, which saves its cost.</summary>
    public virtual bool IsWanted => true;

    /// <summary>Whether it reads a window's features. They are computed only if a probe does; otherwise the rows are empty.</summary>
    public virtual bool ReadsFeatures => false;

    /// <summary>What is at the electrodes, with its truth, at the signal's own rate. It comes before the host's samples of the same time.</summary>
    public virtual void OnSignal(SignalBlock block) { }

    /// <summary>What the host received, unfiltered.</summary>
    public virtual void OnSamples(SampleBlock block) { }

    /// <summary>Each of the pipeline's windows, valid or not.</summary>
    public virtual void OnWindow(FeatureWindow window) { }

    /// <summary>Gives its measurements, once the run is over.</summary>
    public virtual void Finish(Readings readings) { }

    /// <summary>Gives its plots and tables for the report, once the checks are judged.</summary>
    public virtual void Illustrate(Figures figures) { }
}
