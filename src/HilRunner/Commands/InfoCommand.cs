using System.CommandLine;
using EmgHil.Harness.Analysis.Files;
using EmgHil.HilRunner.Flags;

namespace EmgHil.HilRunner.Commands;

internal sealed class InfoCommand : CliCommand
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A recording: delimited text, xlsx, EDF, BDF, MATLAB, NumPy, C3D, WFDB or WAV.",
    };
    private readonly Option<bool> _json = new("--json")
    {
        Description = "Print JSON: channels, rate, samples, unit, first.",
    };
    private readonly RecordingFlags _recording;

    public InfoCommand()
        : base(
            "info",
            "Check a recording, and show its channels, rate, length and unit.",
            "emghil info walk.edf --json"
        )
    {
        Add(_file);
        Add(_json);
        _recording = new RecordingFlags(this);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        var summary = RecordingSummary.Of(
            arguments.GetRequiredValue(_file),
            _recording.Read(arguments, terminal) with
            {
                TellsLeftOut = arguments.GetValue(_json),
            },
            terminal.Track("reading")
        );
        foreach (string line in arguments.GetValue(_json) ? [summary.ToJson()] : summary.ToLines())
        {
            terminal.Out.WriteLine(line);
        }

        return ExitCode.Passed;
    }
}
