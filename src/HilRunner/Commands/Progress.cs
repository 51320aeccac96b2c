using System.Diagnostics;

namespace EmgHil.HilRunner.Commands;

/// <summary>Reports on long work, a line every few seconds, and says nothing about short work.</summary>
internal sealed class Progress(Terminal terminal, string work) : IProgress<double>
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);
    private long _lastReport = Stopwatch.GetTimestamp();

    public void Report(double shareDone)
    {
        if (Stopwatch.GetElapsedTime(_lastReport) >= Interval)
        {
            _lastReport = Stopwatch.GetTimestamp();
            terminal.Error.WriteLine($"{work}: {Math.Clamp(shareDone, 0, 1) * 100:0} %");
        }
    }
}
