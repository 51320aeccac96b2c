using System.CommandLine;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Reports;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Flags;

/// <summary>The <c>--out DIR</c> of commands that write a result.</summary>
internal static class ResultFolderFlag
{
    public static Option<string> Create() =>
        new FolderOption
        {
            Description = "The folder for the results.",
            HelpName = "DIR",
            DefaultValueFactory = _ => RunOptions.DefaultFolder,
        };

    /// <summary>For a command that writes result files only when it is asked to.</summary>
    public static Option<string> CreateOptional() =>
        new FolderOption { Description = "A folder for result.json, junit.xml and report.html.", HelpName = "DIR" };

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

    public static bool IsOn(Command command) => command.Options.OfType<FolderOption>().Any();

    /// <summary>Clears the folder of an earlier result, even if the rest of the command line has mistakes.</summary>
    public static void RemoveEarlierResult(ParseResult arguments)
    {
        FolderOption? flag = arguments.CommandResult.Command.Options.OfType<FolderOption>().FirstOrDefault();
        if (flag is null)
        {
            return;
        }

        string? given = arguments.GetResult(flag)?.Tokens is [.., var last] ? last.Value : null;
        string? folder = given ?? (flag.HasDefaultValue ? RunOptions.DefaultFolder : null);
        if (
            !Directory.Exists(folder)
            || (arguments.CommandResult.Command is MergeCommand && IsAnInput(folder, arguments))
        )
        {
            return;
        }

        try
        {
            ResultFiles.Remove(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{flag.Name}: the earlier result in '{folder}' cannot be removed. {error.Message} Name another folder."
            );
        }
    }

    private static bool IsAnInput(string folder, ParseResult arguments)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        return arguments
            .CommandResult.Tokens.Where(token => Path.Exists(token.Value))
            .Select(token => Path.TrimEndingDirectorySeparator(Path.GetFullPath(token.Value)))
            .Any(input => input == full || (File.Exists(input) && Path.GetDirectoryName(input) == full));
    }

    private sealed class FolderOption() : Option<string>("--out");
}
