using System.Diagnostics;
using System.Text.Json.Nodes;

namespace EmgHil.IntegrationTests.HilRunner.Export;

internal sealed class OnDeviceTests
{
    [Test]
    public void The_manuals_path_from_training_to_an_emulated_processor_passes()
    {
        ExternalProgram.Require("avr-g++", "gcc-avr");
        if (!File.Exists("/usr/include/simavr/sim_avr.h"))
        {
            throw ExternalProgram.Missing("simavr", "libsimavr-dev");
        }

        using var folder = new ScratchFolder();
        string example = Repository.PathOf("examples/on-device");
        foreach (string file in (string[])["training.yaml", "device.yaml", "grip/grip.ino"])
        {
            folder.Write(file, File.ReadAllText(Path.Combine(example, file)));
        }

        IEnumerable<string> commands = File.ReadLines(Repository.PathOf("docs/own-pipeline.md"))
            .SkipWhile(line => line != "## From training to an emulated processor")
            .Where(line => line.StartsWith("emghil ", StringComparison.Ordinal));
        foreach (string command in commands)
        {
            ProcessStartInfo start = Tool.StartInfo(command.Split(' ')[1..]);
            start.WorkingDirectory = folder.Root;
            Outcome outcome = ExternalProgram.Run(start);
            Assert.That(outcome.ExitCode, Is.Zero, $"{command}\n{outcome.Output}{outcome.Errors}");
        }

        JsonNode measured = JsonNode.Parse(File.ReadAllText(folder.PathOf("emghil-out/result.json")))!["scenarios"]![
            0
        ]!["measurements"]!;
        Assert.That((double)measured["accuracy"]!, Is.GreaterThan(0.9));
        Assert.That((double)measured["decision_delay"]!, Is.InRange(0.1, 0.5));
        Assert.That(
            (double)measured["cpu_load"]!,
            Is.InRange(0.3, 0.8),
            "the filters alone take a quarter of the time"
        );
    }
}
