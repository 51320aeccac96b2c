using System.Diagnostics;

namespace EmgHil.Benchmarks;

/// <summary>A process that has run to its end: what it printed, how long it took from start to exit, and the most memory that it held.</summary>
internal sealed record Child(string Output, double Seconds, long PeakBytes)
{
    private static readonly TimeSpan MemoryInterval = TimeSpan.FromMilliseconds(25);

    public static Child Emghil(params string[] arguments) =>
        Run("dotnet", [(string)AppContext.GetData("EmgHil.Tool")!, .. arguments], TextWriter.Null);

    /// <summary>Runs a program with its numerical libraries held to one thread.</summary>
    public static Child Run(string program, string[] arguments, TextWriter warnings)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string variable in (string[])["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"])
        {
            start.Environment[variable] = "1";
        }

        var watch = Stopwatch.StartNew();
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        long peakBytes = 0;
        while (!process.WaitForExit(MemoryInterval))
        {
            peakBytes = Math.Max(peakBytes, PeakBytesOf(process));
        }

        double seconds = watch.Elapsed.TotalSeconds;
        if (process.ExitCode != 0)
        {
            throw new IOException(
                $"{program} {string.Join(' ', arguments)} ended with exit code {process.ExitCode}.\n{errors.Result}{output.Result}"
            );
        }

        warnings.Write(errors.Result);
        return new Child(output.Result, seconds, peakBytes);
    }

    // The system keeps the peak, but only while the process lives.
    private static long PeakBytesOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
