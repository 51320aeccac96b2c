using System.CommandLine;
using EmgHil.Harness.Input;

namespace EmgHil.HilRunner.Commands;

/// <summary>One of the tool's commands. <see cref="Cli.Commands"/> lists them.</summary>
internal abstract class CliCommand(string name, string summary, string example) : Command(name, summary)
{
    /// <summary>A typical use, shown at the end of the command's help.</summary>
    public string Example => example;

    /// <summary>Does the work and returns an <see cref="ExitCode"/>. Bad input is thrown as <see cref="InputException"/>.</summary>
    public abstract int Execute(ParseResult arguments, Terminal terminal);
}

internal static class ParseResultExtensions
{
    /// <summary>Reads a flag's text as a quantity or other scalar, so that it means the same as in a scenario.</summary>
    public static T? GetScalar<T>(this ParseResult arguments, Option<string> flag)
        where T : struct, IScalar<T> =>
        arguments.GetValue(flag) is { } text ? T.Parse(text, new Place(flag.Name)) : null;
}
