using EmgHil.HilRunner.Commands;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

public class LargeInputTests
{
    [TestCase(0.25, 10, "work: 25 %, about 30 s left")]
    [TestCase(0.002, 3.6, "work: 0 %, about 30 min left")]
    [TestCase(0, 5, "work: 0 %")]
    public void Progress_shows_the_time_left(double share, double seconds, string line) =>
        Assert.That(Progress.Line("work", share, TimeSpan.FromSeconds(seconds)), Is.EqualTo(line));

    [Test]
    public void Many_trials_bring_the_advice_to_use_fewer_folds()
    {
        using var folder = new ScratchFolder();
        string[] command =
        [
            "evaluate",
            ToyRecordings.Write(folder, trials: 60, rateHz: 100),
            "--features",
            "MAV",
            "--band",
            "none",
            "--step",
            "1s",
            "--classifier",
            "tree",
        ];
        Assert.That(Tool.Run(command).Errors, Does.Contain("60 times. --fold-count 10"));
        Assert.That(Tool.Run([.. command, "--fold-count", "10"]).Errors, Does.Not.Contain("--fold-count"));
    }

    // All but the first 6 MB is a hole, so reading on would give another error first.
    [Test]
    public void A_file_too_large_for_zero_phase_filtering_is_refused_from_its_start()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "large.csv",
            "TA_uV,PL_uV\n" + string.Concat(Enumerable.Repeat("1,7\n5,2\n3,9\n", 500_000))
        );
        using (FileStream file = File.OpenWrite(path))
        {
            file.SetLength(1L << 30);
        }

        Outcome outcome = Tool.Run("features", path, "--rate", "1000", "--zero-phase");
        Assert.That(outcome.ExitCode, Is.EqualTo(2));
        Assert.That(outcome.Errors, Does.Contain("hold it all in memory"));
    }
}
