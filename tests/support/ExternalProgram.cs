using System.Diagnostics;

namespace EmgHil.TestSupport;

internal sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>Finds and runs the other programs that some tests need.</summary>
internal static class ExternalProgram
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(5);

    /// <summary>The program's full path. Without it the test is skipped, or fails when CI is set.</summary>
    public static string Require(string name, string debianPackage) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists)
        ?? throw Missing(name, debianPackage);

    public static Exception Missing(string what, string debianPackage)
    {
        string reason = $"{what} is not installed (Debian package {debianPackage}).";
        return string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI"))
            ? new IgnoreException(reason)
            : new AssertionException(reason);
    }

    public static Outcome Run(string program, params string[] arguments) =>
        Run(new ProcessStartInfo(program, arguments));

    public static Outcome Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Timeout))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{start.FileName} did not end within {Timeout}.");
        }

        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }
}
