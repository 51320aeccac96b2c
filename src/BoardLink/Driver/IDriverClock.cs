using System.Diagnostics;

namespace EmgHil.BoardLink.Driver;

/// <summary>Time for a driver, which a simulation can replace.</summary>
public interface IDriverClock
{
    /// <summary>The time since some fixed moment.</summary>
    TimeSpan Now { get; }

    /// <summary>Returns after at least <paramref name="time"/>, which may be a few microseconds.</summary>
    void Delay(TimeSpan time);
}

internal sealed class SystemDriverClock : IDriverClock
{
    private static readonly TimeSpan ShortestSleep = TimeSpan.FromMilliseconds(2);
    private readonly Stopwatch _watch = Stopwatch.StartNew();

    public TimeSpan Now => _watch.Elapsed;

    public void Delay(TimeSpan time)
    {
        TimeSpan end = Now + time;
        if (time >= ShortestSleep)
        {
            Thread.Sleep(time);
        }

        while (Now <= end)
        {
            Thread.SpinWait(1);
        }
    }
}
