namespace EmgHil.Harness.Runs.Probes.Truth;

/// <summary>Pairs one muscle's true bursts with the onsets that the host detected. Those before <paramref name="fromSeconds"/> are left out.</summary>
internal sealed class OnsetMatcher(double fromSeconds)
{
    private const double OnsetActivation = 0.03;
    private const double ClearActivation = 0.1;

    // A shorter pause does not end a burst, just as it does not for the detector.
    private const double PauseSeconds = 0.1;
    private const double EarliestSeconds = 0.1;

    // A burst that began this recently may not have been detected yet.
    private const double GraceSeconds = 0.25;

    private readonly Queue<Burst> _bursts = [];
    private readonly Queue<double> _detections = [];
    private Burst? _latest;
    private double _totalErrorSeconds;

    public int Matched { get; private set; }

    public int Missed { get; private set; }

    public int False { get; private set; }

    public double FirstMissedSeconds { get; private set; }

    public double FirstFalseSeconds { get; private set; }

    public double MeanErrorSeconds => _totalErrorSeconds / Matched;

    /// <summary>The detection furthest from its true onset; the error is positive if it was late.</summary>
    public (double AtSeconds, double ErrorSeconds) Worst { get; private set; }

    public void AddTruth(double seconds, double activation)
    {
        if (activation >= OnsetActivation)
        {
            if (_latest is null || seconds - _latest.End > PauseSeconds)
            {
                _bursts.Enqueue(_latest = new Burst(seconds));
            }

            _latest.End = seconds;
            _latest.IsClear = _latest.IsClear || activation >= ClearActivation;
        }

        while (_detections.TryPeek(out double detected) && detected + EarliestSeconds < seconds)
        {
            Match(_detections.Dequeue());
        }
    }

    public void AddDetection(double seconds) => _detections.Enqueue(seconds);

    public void Finish(double endSeconds)
    {
        while (_detections.TryDequeue(out double detected))
        {
            Match(detected);
        }

        while (_bursts.TryDequeue(out Burst? burst) && burst.Start < endSeconds - GraceSeconds)
        {
            Close(burst);
        }
    }

    private void Match(double detected)
    {
        while (_bursts.TryPeek(out Burst? past) && past.End < detected && past != _latest)
        {
            Close(_bursts.Dequeue());
        }

        if (
            _bursts.TryPeek(out Burst? burst)
            && !burst.IsDetected
            && detected >= burst.Start - EarliestSeconds
            && detected <= burst.End
        )
        {
            burst.IsDetected = true;
            double error = detected - burst.Start;
            if (burst.Start >= fromSeconds)
            {
                Matched = Matched + 1;
                _totalErrorSeconds = _totalErrorSeconds + Math.Abs(error);
                Worst = Math.Abs(error) >= Math.Abs(Worst.ErrorSeconds) ? (burst.Start, error) : Worst;
            }
        }
        else if (detected >= fromSeconds && False++ == 0)
        {
            FirstFalseSeconds = detected;
        }
    }

    private void Close(Burst burst)
    {
        if (burst is { IsDetected: false, IsClear: true } && burst.Start >= fromSeconds && Missed++ == 0)
        {
            FirstMissedSeconds = burst.Start;
        }
    }

    private sealed class Burst(double start)
    {
        public double Start => start;

        public double End { get; set; }

        public bool IsClear { get; set; }

        public bool IsDetected { get; set; }
    }
}
