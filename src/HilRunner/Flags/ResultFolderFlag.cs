using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;

namespace EmgHil.HilRunner.Flags;

/// <summary>The <c>--out DIR</c> of commands that write a result.</summary>
internal static class ResultFolderFlag
{
    public static Option<string> Create() =>
        new("--out")
        {
            Description = "The folder for the results.",
            HelpName = "DIR",
            DefaultValueFactory = _ => RunOptions.DefaultFolder,
        };

    /// <summary>For a command that writes result files only when it is asked to.</summary>
    public static Option<string> CreateOptional() =>
        new("--out") { Description = "A folder for result.json, junit.xml and report.html.", HelpName = "DIR" };

    public static string? PrepareIfGiven(ParseResult arguments, Option<string> flag) =>
        arguments.GetValue(flag) is null ? null : Prepare(arguments, flag);

    /// <summary>Makes the folder, so that a path that cannot be used is found before the work is done.</summary>
    public static string Prepare(ParseResult arguments, Option<string> flag)
    {
        string folder = arguments.GetRequiredValue(flag);
        try
        {
            Directory.CreateDirectory(folder);
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{flag.Name}: the folder '{folder}' cannot be made. {error.Message} Name another folder."
            );
        }
    }
}
