using System.Text.Encodings.Web;
using System.Text.Json;
using EmgHil.BoardLink;
using EmgHil.FirmwareHost;
using EmgHil.FirmwareHost.Building;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Commands;

namespace EmgHil.HilRunner.Starter;

/// <summary>The text of a project's first scenario.</summary>
internal static class StarterScenario
{
    private static readonly string[] Greeted = [ProtocolSection.Native, ProtocolSection.Cyton, "hackeeg-text"];

    public static string ForVirtualBoard() => Template.Fill("virtual-board.yaml", []);

    /// <summary>Builds the sketch, and greets it in each protocol to find the one that it speaks.</summary>
    /// <param name="folder">The sketch's.</param>
    /// <param name="file">Where the scenario will stand.</param>
    /// <param name="terminal">Is told what was guessed.</param>
    public static string ForSketch(FilePath folder, string file, Terminal terminal)
    {
        var sketch = Sketch.Open(new Setting(folder.Path, $"{folder.Place}"));
        string pins = string.Join(
            ", ",
            PinGuesser
                .Guess(sketch.Code.Files.Select(SourceText.Read))
                .Select(guess => $"{guess.Pin}: {guess.Number}")
                .DefaultIfEmpty("cs: 10, drdy: 9")
        );
        string relative = Path.GetRelativePath(Path.GetDirectoryName(file)!, sketch.Folder)
            .Replace(Path.DirectorySeparatorChar, '/');
        string Text(string protocol, string path) =>
            Template.Fill(
                "sketch.yaml",
                new()
                {
                    ["FIRMWARE"] = $"\"{JsonEncodedText.Encode(path, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"",
                    ["PINS"] = pins,
                    ["PROTOCOL"] = protocol,
                }
            );

        string spoken = ProtocolSection.None;
        try
        {
            spoken = Greeted.FirstOrDefault(protocol =>
                Answers(
                    SectionBinder.Bind<ScenarioSection>(YamlTree.Parse(Text(protocol, sketch.Folder), file), "scenario")
                )
            ) ?? spoken;
        }
        catch (InputException error)
        {
            terminal.Warn($"the sketch cannot be run yet, so its protocol is unknown. {error.Message}");
        }

        terminal.Out.WriteLine(
            $"board: {folder}, with pins {pins} and protocol {spoken}. These are guesses: check them in the scenario."
        );
        return Text(spoken, relative);
    }

    private static bool Answers(ScenarioSection scenario)
    {
        using var acquisition = new Acquisition(scenario, new RunOptions());
        try
        {
            acquisition.Connect();
            return true;
        }
        catch (BoardException)
        {
            return false;
        }
    }
}
