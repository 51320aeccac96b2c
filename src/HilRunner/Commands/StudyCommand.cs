using System.CommandLine;
using System.Text.Json.Nodes;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Analysis.Studies;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Results.Parts;
using EmgHil.Harness.Scenarios;
using EmgHil.HilRunner.Flags;
using EmgHil.Pipeline.Evaluation;
using EmgHil.Recordings;

namespace EmgHil.HilRunner.Commands;

internal sealed class StudyCommand : CliCommand
{
    private const int JsonVersion = 1;
    private static readonly string[] SyntheticFlags = ["--subjects", "--trials", "--for"];
    private static readonly string[] FileFlags =
    [
        "--subject",
        "--settled",
        "--rate",
        "--unit",
        "--channels",
        "--sheet",
        "--variable",
        "--encoding",
        "--label-column",
        "--trial-column",
        "--subject-column",
        "--allow-gaps",
    ];

    private readonly Argument<string> _preset = new("PRESET")
    {
        Description = "locomotion, arm-movements, foot-movements, hand-prosthesis or leg-activity.",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Print JSON instead of tables." };
    private readonly Option<string> _seconds = new("--for")
    {
        Description = "How long a synthetic activity lasts in a trial. Default: 2s to 5s, by study.",
        HelpName = "10s",
    };
    private readonly ReportFlag _report;
    private readonly CountFlag _subjects,
        _trials,
        _repeats;
    private readonly TrainingFlags _training;

    public StudyCommand()
        : base(
            "study",
            "Run a published study's comparison, on a manifest or on synthetic subjects.",
            "emghil study locomotion --subjects 5 --trials 5"
        )
    {
        Add(_preset);
        Add(_json);
        _report = new ReportFlag(this);
        _subjects = new(this, "--subjects", "How many subjects to synthesise. Default: 3.", 1, 100);
        _trials = new(
            this,
            "--trials",
            "How many trials each synthetic subject does. Default: 3 or 4, by study.",
            2,
            100
        );
        Add(_seconds);
        _repeats = new(this, "--repeats", "How often to repeat the study's shuffled protocol. Default: 1.", 1, 1000);
        _training = new TrainingFlags(this, forStudy: true);
    }

    public override int Execute(ParseResult arguments, Terminal terminal)
    {
        string name = Spelling.Match(
            arguments.GetRequiredValue(_preset),
            PipelineSection.Presets,
            "preset",
            new Place(_preset.Name)
        );
        Study study = Study.All.First(known => known.Preset.Name == name);
        string? manifest = _training.ManifestPath(arguments);
        Refuse(
            arguments,
            ["--preset", "--set", "--features", .. study.VariesWindow ? ["--window", "--step"] : (string[])[]],
            "the study chooses this itself"
        );
        Refuse(
            arguments,
            manifest is null ? FileFlags : SyntheticFlags,
            manifest is null ? "this is for a manifest's recordings" : "this sizes a synthetic study"
        );
        PipelineSection pipeline = _training.Pipeline(arguments, name);
        Protocol shuffled = study.Protocol with
        {
            Repeats = _repeats.Read(arguments) ?? 1,
            Seed = _training.Seed(arguments),
        };
        StudySize size = SizeOf(study, arguments);
        TrainingInput? input = manifest is null ? null : _training.Read(arguments, terminal, name);
        using OutputFile? reportFile = _report.Open(arguments, input?.Files ?? []);
        IStudyRecordings recordings = input is null
            ? new SyntheticRecordings(study, size, pipeline, shuffled.Seed, terminal)
            : new ManifestRecordings(input, terminal);

        bool json = arguments.GetValue(_json);
        TextWriter text = json ? TextWriter.Null : terminal.Out;
        string source = manifest
            ?? $"{size.Subjects} synthetic subjects x {size.Trials} trials x {size.Seconds} s of each activity, through the emulated chip";
        text.WriteLine($"{name}: {source}");
        string key =
            $"Accuracy in %, the mean over subjects: whole trials held out / the study's protocol, {FoldSchemes.Describe(shuffled)}.";
        text.WriteLine(key);
        var runner = new StudyRunner(recordings, pipeline.ToSettings(), shuffled, terminal, text);
        study.Compare(runner);
        runner.ShowBesidePaper();
        (double heldOut, double flattered) = runner.MeanAccuracy;
        text.WriteLine();
        text.WriteLine(
            $"Over all cells: {TextTable.Percent(heldOut)} % held out, {TextTable.Percent(flattered)} % shuffled. "
                + $"The shuffle adds {TextTable.Percent(flattered - heldOut)} points."
        );
        string published =
            $"Published, on the study's own recordings and shuffled: {study.Published}. The paper: {study.Citation}.";
        text.WriteLine(published);
        if (json)
        {
            JsonObject report = new()
            {
                ["version"] = JsonVersion,
                ["study"] = name,
                ["source"] = source,
                ["paper"] = study.Citation,
                ["accuracy"] = heldOut,
                ["shuffled_accuracy"] = flattered,
            };
            runner.AddTo(report);
            Json.Print(report, terminal.Out);
        }

        if (reportFile is not null)
        {
            var facts = new Facts(
                ("whole trials held out", $"{TextTable.Percent(heldOut)} %"),
                ("windows shuffled", $"{TextTable.Percent(flattered)} %")
            );
            Chapter[] chapters =
            [
                new("Accuracy over all cells", facts, new Paragraph(published)),
                new("The comparison", [new Paragraph(key), .. runner.Parts]),
            ];
            new ReportPage($"The {name} study", source, chapters).Save(reportFile);
        }

        return ExitCode.Passed;
    }

    private static void Refuse(ParseResult arguments, string[] flags, string reason)
    {
        if (
            flags.FirstOrDefault(flag =>
                arguments.GetResult(flag) is System.CommandLine.Parsing.OptionResult { Implicit: false }
            ) is
            { } given
        )
        {
            throw new InputException(new Place(given), $"{reason}. Leave it out.");
        }
    }

    private StudySize SizeOf(Study study, ParseResult arguments)
    {
        double seconds = arguments.GetScalar<Duration>(_seconds)?.Seconds ?? study.UsualSize.Seconds;
        return seconds is >= 1 and <= 600
            ? new(
                _subjects.Read(arguments) ?? study.UsualSize.Subjects,
                _trials.Read(arguments) ?? study.UsualSize.Trials,
                seconds
            )
            : throw new InputException(new Place(_seconds.Name), "an activity lasts from 1s to 600s.");
    }
}
