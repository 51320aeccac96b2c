using System.CommandLine;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Results;

namespace EmgHil.HilRunner.Commands;

/// <summary>The <c>--out DIR</c> of commands that write a result.</summary>
internal static class ResultFolderFlag
{
    public static Option<string> Create() =>
        new("--out") { Description = "The folder for the results.", HelpName = "DIR", DefaultValueFactory = _ => ResultFiles.DefaultFolder };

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
            throw new InputException($"{flag.Name}: the folder '{folder}' cannot be made. {error.Message} Name another folder.");
        }
    }
}
