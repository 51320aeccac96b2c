using System.Diagnostics;
using static EmgHil.IntegrationTests.HilRunner.Learning.ToyRecordings;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

internal sealed class ModelCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _manifest,
        _model;

    public ModelCommandTests() => (_manifest, _model) = (Write(_folder, trials: 2), _folder.PathOf("s1.json"));

    [OneTimeSetUp]
    public void Train()
    {
        Outcome outcome = Tool.Run(
            "train",
            _manifest,
            "--out",
            _model,
            "--window",
            "500ms",
            "--step",
            "500ms",
            "--features",
            "MAV,WL",
            "--select",
            "1",
            "--vote",
            "3"
        );
        Assert.That(outcome.Output, Does.Contain("selected: front_"), outcome.Errors);
    }

    public void Dispose() => _folder.Dispose();

    [Test]
    public void The_model_brings_its_own_windows_and_labels()
    {
        Outcome outcome = Tool.Run("classify", _folder.Write("new.csv", Recording(0, seed: 77)), "--model", _model);
        Assert.That(outcome.Output, Is.EqualTo("start_s,label\n0,flex\n0.5,flex\n1,flex\n1.5,flex\n"));
    }

    [Test]
    public void A_label_stays_text_in_a_spreadsheet() =>
        Assert.That(
            Tool.Run("classify", _folder.Write("other.csv", Recording(1, seed: 78)), "--model", _model).Output,
            Does.Contain("=extend").And.Not.Contain(",=extend")
        );

    [TestCase(2000, "time_s,front_uV,idle_uV", "its rate is 2000 Hz, but that of the model is 1000 Hz")]
    [TestCase(1000, "time_s,idle_uV,front_uV", "front,idle, in that order")]
    [TestCase(1000, "time_s,front,idle", "it is in counts")]
    public void Refuses_a_recording_that_differs(int rateHz, string header, string expected)
    {
        Outcome outcome = Tool.Run(
            "classify",
            _folder.Write("differs.csv", Recording(0, 1, rateHz, header)),
            "--model",
            _model
        );
        Assert.That((outcome.ExitCode, outcome.Output), Is.EqualTo((2, "")));
        Assert.That(outcome.Errors, Does.Contain(expected));
    }

    [Test]
    public void Refuses_a_model_that_was_cut_short()
    {
        Outcome outcome = Tool.Run(
            "classify",
            _folder.PathOf("0_1.csv"),
            "--model",
            _folder.Write("cut.json", File.ReadAllText(_model)[..^60])
        );
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("cut.json: this is not a whole model"));
    }

    [Test]
    public void Never_overwrites_an_input()
    {
        Assert.That(
            Tool.Run("train", _manifest, "--out", _folder.PathOf("0_1.csv")).Errors,
            Does.Contain("also an input")
        );
        Assert.That(
            Tool.Run("classify", _folder.PathOf("0_1.csv"), "--model", _model, "--out", _model).Errors,
            Does.Contain("also an input")
        );
    }

    [Test]
    public void One_core_without_vector_instructions_trains_the_same_model([Values("mlp", "forest")] string classifier)
    {
        string[] command = ["train", _manifest, "--set", "HuF", "--classifier", classifier, "--seed", "5", "--out"];
        ProcessStartInfo start = Tool.StartInfo([.. command, _folder.PathOf("plain.json")]);
        (start.Environment["DOTNET_PROCESSOR_COUNT"], start.Environment["DOTNET_EnableHWIntrinsic"]) = ("1", "0");
        Assert.That(
            ExternalProgram.Run(start).ExitCode + Tool.Run([.. command, _folder.PathOf("usual.json")]).ExitCode,
            Is.Zero
        );
        Assert.That(
            File.ReadAllText(_folder.PathOf("plain.json")),
            Is.EqualTo(File.ReadAllText(_folder.PathOf("usual.json")))
        );
    }
}
