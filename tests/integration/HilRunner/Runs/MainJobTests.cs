using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace EmgHil.IntegrationTests.HilRunner.Runs;

public class MainJobTests
{
    [Test]
    public void The_shipped_scenarios_pass()
    {
        using var ran = Ran.Shipped("scenarios");

        ran.AssertPassed();
        Assert.That(
            ran.Scenarios,
            Has.Length.GreaterThanOrEqualTo(Directory.GetFiles(Repository.PathOf("scenarios"), "*.yaml").Length)
        );
    }

    [Test]
    public void The_same_seed_gives_the_same_bytes_and_another_does_not()
    {
        using Ran first = Ran.Scenario(Ran.ShortWalk, "--capture", "--seed", "5"),
            again = Ran.Scenario(Ran.ShortWalk, "--capture", "--seed", "5");
        using var other = Ran.Scenario(Ran.ShortWalk, "--capture", "--seed", "6");

        Assert.That(first.Text("case.capture.csv"), Does.StartWith("time_s,tibialis-anterior_uV,soleus_uV\n"));
        Assert.That(again.Text("case.capture.csv"), Is.EqualTo(first.Text("case.capture.csv")));
        Assert.That(other.Text("case.capture.csv"), Is.Not.EqualTo(first.Text("case.capture.csv")));
        Assert.That(first["frames"], Is.EqualTo(6000));
    }

    [Test]
    public void The_capture_does_not_depend_on_the_processor()
    {
        using var folder = new ScratchFolder();
        using var here = Ran.Scenario(Ran.ShortWalk, "--capture");
        var scalar = Tool.StartInfo("run", folder.Write("case.yaml", Ran.ShortWalk), "--capture", "--out", folder.Root);
        scalar.Environment["DOTNET_EnableHWIntrinsic"] = "0";

        Assert.That(ExternalProgram.Run(scalar).ExitCode, Is.Zero);
        Assert.That(File.ReadAllText(folder.PathOf("case.capture.csv")), Is.EqualTo(here.Text("case.capture.csv")));
    }

    // In the frequency domain, from the two files and the datasheet's formula alone (9.3.2.4).
    [TestCase(500)]
    [TestCase(1000)]
    [TestCase(2000)]
    [TestCase(8000)]
    public void The_capture_of_a_replay_matches_its_source(int rate)
    {
        const int Seconds = 7;
        string source = Repository.PathOf("data/gait/walking/treadmill.csv");
        using var ran = Ran.Scenario(
            $"signal: {{ replay: {{ file: '{source}', unit: uV, channels: [TA, GM] }} }}\nchip: {{ rate: {rate} }}\npipeline: {{ band: none }}",
            "--capture"
        );
        ran.AssertPassed();

        foreach (string muscle in new[] { "TA", "GM" })
        {
            Complex[] sent = Spectrum(source, muscle, Seconds * 1000),
                received = Spectrum(ran.PathOf("case.capture.csv"), muscle + "_uV", Seconds * rate);
            double sentPower = 0,
                receivedPower = 0,
                product = 0;
            for (int bin = 20 * Seconds; bin < Math.Min(rate / 5, 500) * Seconds; bin++)
            {
                double angle = Math.PI * bin / Seconds / rate;
                Complex expected =
                    sent[bin] * Complex.FromPolarCoordinates(Math.Pow(Math.Sin(angle) / angle, 3), -3 * angle);
                sentPower += Math.Pow(expected.Magnitude, 2);
                receivedPower += Math.Pow(received[bin].Magnitude, 2);
                product += (expected * Complex.Conjugate(received[bin])).Real;
            }

            Assert.That(product / Math.Sqrt(sentPower * receivedPower), Is.GreaterThanOrEqualTo(0.99), muscle);
            Assert.That(Math.Sqrt(receivedPower / sentPower), Is.EqualTo(1).Within(0.02), muscle);
        }
    }

    [Test]
    public void A_wrong_reference_shows_as_an_amplitude_error()
    {
        using var ran = Ran.Shipped("scenarios/replay-treadmill.yaml", "--with", "chip.defects.reference_error=-10%");

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran["amplitude_error.TA"], Is.EqualTo((1 / 0.9) - 1).Within(0.01));
    }

    [TestCase("frames: { max: 10 }", "frames: 6000, expected at most 10")]
    [TestCase("lead_off_delay: { max: 20ms }", "lead_off_delay: not measured, expected at most 20 ms")]
    public void An_expectation_that_cannot_hold_fails_everywhere(string expectation, string message)
    {
        using var ran = Ran.Scenario($"{Ran.ShortWalk}expect:\n  {expectation}");

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Contain("FAIL " + message.Replace(": ", "  ")).And.Contain("0 passed, 1 failed"));
        Assert.That(ran.Scenarios.Single().GetProperty("passed").GetBoolean(), Is.False);
        Assert.That(
            ran.JUnit.Descendants("failure").Select(failure => failure.Attribute("message")!.Value),
            Is.EqualTo(new[] { message })
        );
        Assert.That(ran.JUnit.Root!.Attribute("failures")!.Value, Is.EqualTo("1"));
    }

    [Test]
    public void A_name_stays_text()
    {
        using var ran = Ran.Scenario($"{Ran.ShortWalk}name: \"<script>&\\e[2J\"");

        Assert.That(
            ran.JUnit.Descendants("testsuite").Single().Attribute("name")!.Value,
            Is.EqualTo("<script>&\uFFFD[2J")
        );
        Assert.That(ran.Output, Does.Not.Contain('\e'));
    }

    private static Complex[] Spectrum(string csv, string column, int samples)
    {
        string[][] rows = [.. File.ReadLines(csv).Select(line => line.Split(','))];
        double[] values =
        [
            .. rows.Skip(1).Take(samples).Select(row => double.Parse(row[Array.IndexOf(rows[0], column)])),
        ];
        double mean = values.Average();
        Complex[] spectrum = [.. values.Select(value => new Complex((value - mean) / samples, 0))];
        Fourier.Forward(spectrum, FourierOptions.Matlab);
        return spectrum;
    }
}
