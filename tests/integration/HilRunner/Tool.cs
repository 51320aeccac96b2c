using System.Diagnostics;
using EmgHil.HilRunner.Commands;

namespace EmgHil.IntegrationTests.HilRunner;

/// <summary>Runs the emghil command as a user would.</summary>
internal static class Tool
{
    /// <summary>In this process, which is much quicker.</summary>
    public static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        int exitCode = Cli.Run(
            arguments,
            new Terminal(TextWriter.Synchronized(output), TextWriter.Synchronized(errors))
        );
        return new Outcome(exitCode, output.ToString(), errors.ToString());
    }

    /// <summary>How to start it as a process of its own.</summary>
    public static ProcessStartInfo StartInfo(params string[] arguments) =>
        new("dotnet", [typeof(Cli).Assembly.Location, .. arguments]);
}
