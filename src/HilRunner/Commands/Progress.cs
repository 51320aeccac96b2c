using System.Diagnostics;

namespace EmgHil.HilRunner.Commands;

/// <summary>Reports on long work, a line every few seconds, and says nothing about short work.</summary>
internal sealed class Progress(Terminal terminal, string work) : IProgress<double>
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(3);
    private readonly long _start = Stopwatch.GetTimestamp();
    private long _lastReport = Stopwatch.GetTimestamp();

    public void Report(double shareDone)
    {
        if (Stopwatch.GetElapsedTime(_lastReport) >= Interval)
        {
            _lastReport = Stopwatch.GetTimestamp();
            terminal.Error.WriteLine(Line(work, Math.Clamp(shareDone, 0, 1), Stopwatch.GetElapsedTime(_start)));
        }
    }

    /// <summary>Assumes that the rest goes at the same pace.</summary>
    internal static string Line(string work, double shareDone, TimeSpan elapsed)
    {
        double seconds = elapsed.TotalSeconds * (1 - shareDone) / shareDone;
        string left = seconds switch
        {
            // So little work says nothing of the pace: the time went on starting up.
            _ when shareDone < 0.001 => "",
            >= 1 and < 100 => $", about {seconds:0} s left",
            >= 100 and < 6000 => $", about {seconds / 60:0} min left",
            >= 6000 and < 1e7 => $", about {seconds / 3600:0.#} h left",
            _ => "",
        };
        return $"{work}: {shareDone * 100:0} %{left}";
    }
}
