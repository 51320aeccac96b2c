using System.Diagnostics;
using System.Text;

namespace EmgHil.FirmwareHost.Building;

/// <summary>Runs a program of the toolchain, with no shell between. Input and output are bytes, held as Latin-1 text so that none is altered.</summary>
internal static class HostProgram
{
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(10);

    public static string? Find(string name) =>
        name.Contains('/', StringComparison.Ordinal)
            ? File.Exists(name)
                ? Path.GetFullPath(name)
                : null
            : (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                .Select(folder => Path.GetFullPath(Path.Combine(folder, name)))
                .FirstOrDefault(File.Exists);

    public static (bool Succeeded, string Output, string Errors) Run(
        string program,
        IEnumerable<string> arguments,
        string input = "",
        string folder = "",
        TimeSpan? timeout = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.Latin1,
            StandardErrorEncoding = Encoding.UTF8,
            Environment = { ["LC_ALL"] = "C" },
        };
        using Process process = Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        Task fed = FeedAsync(process.StandardInput.BaseStream, input);
        if (!process.WaitForExit(timeout ?? Timeout))
        {
            process.Kill(entireProcessTree: true);
            throw new FirmwareInputException(
                $"{program} did not finish within {(timeout ?? Timeout).TotalMinutes} minutes."
            );
        }

        fed.Wait();
        return (process.ExitCode == 0, output.Result, errors.Result);
    }

    public static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (System.ComponentModel.Win32Exception error)
        {
            throw new FirmwareInputException($"cannot run {start.FileName}: {error.Message}");
        }
    }

    private static async Task FeedAsync(Stream stream, string input)
    {
        try
        {
            await using (stream.ConfigureAwait(false))
            {
                await stream.WriteAsync(Encoding.Latin1.GetBytes(input)).ConfigureAwait(false);
            }
        }
        catch (IOException)
        {
            // It gave up before reading everything, and its errors say why.
        }
    }
}
