using System.CommandLine;
using EmgHil.Harness.Analysis.Files;
using EmgHil.HilRunner.Flags;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class ConvertCommand : CliCommand
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "A recording: delimited text, EDF, BDF or xlsx.",
    };

    private readonly Option<string> _out = new("--out")
    {
        Description = "The file to write. Its name gives the format: .csv, .txt, .tsv, .edf, .bdf or .xlsx.",
        HelpName = "FILE",
        Required = true,
    };

    private readonly RecordingFlags _recording;

    public ConvertCommand()
        : base(
            "convert",
            "Copy a recording into CSV, text, EDF+, BDF+ or xlsx.",
            "emghil convert serial-log.txt --rate 2000 --unit uV --out walk.bdf"
        )
    {
        Add(_file);
        Add(_out);
        _recording = new RecordingFlags(this);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string output = arguments.GetRequiredValue(_out);
        string done = Conversion.Run(
            arguments.GetRequiredValue(_file),
            output,
            _recording.Read(arguments, terminal),
            terminal.Track("converting")
        );

        // With --out /dev/stdout, the recording is the result.
        (OutputFile.IsDevice(output) ? terminal.Error : terminal.Out).WriteLine(done);
        return ExitCode.Passed;
    }
}
