using System.CommandLine.Parsing;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace EmgHil.IntegrationTests.HilRunner.Manual;

/// <summary>Reads the examples out of a page of the manual.</summary>
internal static class ManualPage
{
    public static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        Regex
            .Matches(File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n"), @"(?ms)^```(\w*)\n(.*?)^```")
            .Select(block => (block.Groups[1].Value, block.Groups[2].Value));

    /// <summary>The emghil commands of a shell block. One that is meant to fail ends in a comment such as "# exit code 1".</summary>
    public static IEnumerable<PrintedCommand> Commands(string block) =>
        from line in block.Replace("\\\n", " ").Split('\n')
        where line.StartsWith("emghil ", StringComparison.Ordinal)
        let exit = Regex.Match(line, @"\s# exit code (\d+)")
        select new PrintedCommand(
            Regex.Replace(line, @"\s+#.*", ""),
            exit.Success ? int.Parse(exit.Groups[1].Value, CultureInfo.InvariantCulture) : 0
        );
}

internal sealed record PrintedCommand(string Line, int ExitCode)
{
    public string[] Arguments => [.. CommandLineParser.SplitCommandLine(Line.Replace('\'', '"')).Skip(1)];

    /// <summary>Runs the command in a folder, and requires its exit code.</summary>
    public Outcome RunIn(ScratchFolder folder)
    {
        ProcessStartInfo start = Tool.StartInfo(Arguments);
        start.WorkingDirectory = folder.Root;
        Outcome outcome = ExternalProgram.Run(start);
        Assert.That(outcome.ExitCode, Is.EqualTo(ExitCode), $"{Line}\n{outcome.Output}{outcome.Errors}");
        return outcome;
    }
}
