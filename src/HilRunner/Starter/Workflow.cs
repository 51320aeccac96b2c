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

    /// <param name="source">emghil's git URL; null leaves it to a variable of the repository.</param>
    /// <param name="firmware">What the scenario runs; null for the virtual board.</param>
    public static string Text(string? source, FoundFirmware? firmware) =>
        Template.Fill(
            "workflow.yml",
            new()
            {
                ["URL"] = source ?? $"${{{{ vars.{UrlVariable} }}}}",
                ["REF"] = Revision(),
                ["NEEDS"] = firmware is null ? "" : StepsFor(firmware),
            }
        );

    /// <summary>The commit that this build was made from, or else the tag of its version.</summary>
    private static string Revision()
    {
        string[] version = typeof(Workflow)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+');
        return version.Length > 1 ? version[^1] : $"v{version[0]}";
    }

    private static string StepsFor(FoundFirmware firmware)
    {
        string[] lines =
        [
            "- name: Install what the firmware needs",
            $"  run: sudo apt-get update -qq && sudo apt-get install -y -qq --no-install-recommends {string.Join(' ', firmware.Packages)}",
            .. firmware.IsImage
                ? ["# Build the image here. Otherwise the run tests the one that was committed."]
                : (string[])[],
        ];
        return string.Concat(lines.Select(line => $"      {line}\n"));
    }

    [GeneratedRegex(@"^(https?://|ssh://(\w+@)?|file://|git@)[\w./:~%+-]*[\w/]\z")]
    private static partial Regex PlainUrl();
}
