using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Pipeline;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Runs.Probes.Truth;

/// <summary>Fits a line to the median frequency over time, in the received signal and in the clean one.</summary>
internal sealed class FatigueProbe : Probe
{
    private const double WorkingMicrovolts = 10;
    private const int FewestWindows = 5;
    private static readonly PipelineSettings Windows = new()
    {
        WindowSeconds = 1,
        StepSeconds = 0.5,
        Features = ["MDF", "RMS"],
    };

    private readonly RunContext _run;
    private readonly CleanComparison? _comparison;
    private readonly (Line Clean, Line Received)[] _lines;

    public FatigueProbe(RunContext run)
    {
        _run = run;
        _lines = new (Line, Line)[run.ChannelNames.Count];
        _comparison = run.Expects(Measured.FatigueSlope, Measured.FatigueSlopeError)
            ? new CleanComparison(run, Windows, subtractsClean: false, Add)
            : null;
    }

    public override bool IsWanted => _comparison is not null;

    public override void OnSignal(SignalBlock block) => _comparison?.Add(block);

    public override void OnSamples(SampleBlock block) => _comparison?.Add(block);

    public override void Finish(Readings readings)
    {
        foreach ((string name, (Line clean, Line received)) in _run.ChannelNames.Zip(_lines))
        {
            bool enough = clean.Count >= FewestWindows;
            string cause = enough
                ? $"the clean signal's slope is {Unit.HertzPerSecond.Format(clean.Slope)}, and the received one's {Unit.HertzPerSecond.Format(received.Slope)}"
                : $"a slope needs {FewestWindows} valid windows with over {WorkingMicrovolts} uV of sEMG, and there were {clean.Count}";
            readings.Set(Measured.FatigueSlope, enough ? received.Slope : double.NaN, cause, name);
            readings.Set(
                Measured.FatigueSlopeError,
                enough ? Math.Abs(received.Slope - clean.Slope) : double.NaN,
                cause,
                name
            );
        }
    }

    private void Add(int channel, double seconds, ReadOnlySpan<double> clean, ReadOnlySpan<double> received)
    {
        if (clean[1] > WorkingMicrovolts)
        {
            _lines[channel] = (
                _lines[channel].Clean.With(seconds, clean[0]),
                _lines[channel].Received.With(seconds, received[0])
            );
        }
    }

    /// <summary>The sums of a least-squares fit.</summary>
    private readonly record struct Line(long Count, double X, double Y, double XX, double XY)
    {
        public double Slope => ((Count * XY) - (X * Y)) / ((Count * XX) - (X * X));

        public Line With(double x, double y) => new(Count + 1, X + x, Y + y, XX + (x * x), XY + (x * y));
    }
}
