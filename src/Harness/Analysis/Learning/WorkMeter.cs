namespace EmgHil.Harness.Analysis.Learning;

/// <summary>Adds up the parts of a job that end on several threads.</summary>
internal sealed class WorkMeter(IProgress<double>? progress, double total)
{
    private readonly Lock _lock = new();
    private double _done;

    public void Add(double work)
    {
        lock (_lock)
        {
            progress?.Report((_done += work) / total);
        }
    }
}
