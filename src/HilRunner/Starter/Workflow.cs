using System.Reflection;
using System.Text.RegularExpressions;
using EmgHil.Harness.Input;

namespace EmgHil.HilRunner.Starter;

/// <summary>The GitHub Actions workflow that installs emghil from git and runs a project's scenarios.</summary>
internal static partial class Workflow
{
    public const string UrlVariable = "EMGHIL_URL";

    /// <summary>The URL that was typed, else the one that this build was cloned from, if a runner could reach it.</summary>
    public static string? Source(string? typed, Place place)
    {
        if (typed is not null)
        {
            return PlainUrl().IsMatch(typed)
                ? typed
                : throw new InputException(
                    place,
                    $"'{typed}' is not a plain git URL. Write it like https://github.com/OWNER/emghil.git, with no password."
                );
        }

        string? cloned = typeof(Workflow)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .FirstOrDefault(entry => entry.Key == "RepositoryUrl")
            ?.Value;
        return cloned is not null && cloned.StartsWith("https:", StringComparison.Ordinal) && PlainUrl().IsMatch(cloned)
            ? cloned
            : null;
    }

    public static string Text(string? source) =>
        Template.Fill("workflow.yml", new() { ["URL"] = source ?? $"${{{{ vars.{UrlVariable} }}}}" });

    [GeneratedRegex(@"^(https?://|ssh://(\w+@)?|file://|git@)[\w./:~%+-]*[\w/]\z")]
    private static partial Regex PlainUrl();
}
