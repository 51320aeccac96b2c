using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;
using static EmgHil.UnitTests.SignalSynth.Signals;

namespace EmgHil.UnitTests.SignalSynth;

public class MovementTests
{
    [Test]
    public void Every_muscle_plays_every_activity_with_no_jump_between_them()
    {
        var settings = new SynthSettings(
            Muscle.BuiltIn,
            [.. MotorActivity.BuiltIn.Select(activity => new ActivityStep(activity, 0.9))]
        );

        SignalBlock block = settings.Play(rateHz: 500);

        for (int channel = 0; channel < block.ChannelCount; channel++)
        {
            double[] activation = block.Activation(channel).ToArray();
            Assert.That(activation.All(level => level is >= 0 and <= 1));
            Assert.That(
                activation.Zip(activation.Skip(1), (first, second) => Math.Abs(second - first)).Max(),
                Is.LessThan(0.04),
                settings.Muscles[channel].Name
            );
            Assert.That(block.DifferentialMicrovolts(channel).ToArray().All(double.IsFinite));
        }
    }

    [Test]
    public void Every_built_in_name_of_a_muscle_is_a_muscle()
    {
        IEnumerable<string> named = MotorActivity
            .BuiltIn.SelectMany(activity => activity.Patterns.Keys)
            .Concat(Muscle.BuiltIn.SelectMany(muscle => muscle.Neighbours));

        Assert.That(named.Distinct(), Is.SubsetOf(Muscle.BuiltIn.Select(muscle => muscle.Name)));
    }

    [Test]
    public void A_hold_and_a_ramp_are_exact()
    {
        SignalBlock block = Of(
                "soleus",
                Step("rest", 1),
                Step("hold", 1, 0.3),
                Step("ramp", 2, 0.3) with
                {
                    FinalEffort = 0.7,
                }
            )
            .Play();

        Assert.That(
            new[] { 1999, 2200, 3000, 6000, 7000 }.Select(i => block.Activation(0)[i]),
            Is.EqualTo(new[] { 0, 0.15, 0.3, 0.5, 0.6 }).Within(1e-6)
        );
        Assert.That(new[] { 1999, 2000, 3999, 4000 }.Select(i => block.Step[i]), Is.EqualTo(new[] { 0, 1, 1, 2 }));
    }

    [Test]
    public void Gait_starts_at_heel_strike_and_flows_from_one_kind_into_the_next()
    {
        SignalBlock block = Of("soleus", Step("rest", 0.501), Step("walk", 1.5), Step("run", 1.5), Step("rest", 0.5))
            .Play();

        double[] phase = block.GaitPhase[1002..7002].ToArray();
        Assert.That(block.GaitPhase[1001], Is.NaN);
        Assert.That(phase[0], Is.Zero);
        Assert.That(phase.Zip(phase.Skip(1), (first, second) => (second - first + 1) % 1).Max(), Is.LessThan(0.001));
        Assert.That(block.GaitPhase[7002], Is.NaN);
    }

    [Test]
    public void A_stated_cadence_is_kept()
    {
        double[] strikes = Of("soleus", Step("walk", 40) with { StepsPerMinute = 80 }).Play().HeelStrikeSeconds();

        Assert.That((strikes[^1] - strikes[0]) / (strikes.Length - 1), Is.EqualTo(1.5).Within(2).Percent);
    }

    [TestCase(1.5, 1)]
    [TestCase(10, 4)]
    public void Standing_up_is_done_a_whole_number_of_times(double seconds, int times)
    {
        double[] level = Of("vastus-lateralis", Step("stand-up", seconds)).Play().Activation(0).ToArray();

        Assert.That(
            level.Zip(level.Skip(1)).Count(pair => pair.First < 0.15 && pair.Second >= 0.15),
            Is.EqualTo(times)
        );
        Assert.That(level[^1], Is.LessThan(0.01));
    }

    [Test]
    public void A_burst_is_at_a_quarter_of_its_level_at_its_on_and_off()
    {
        var patterns = new Dictionary<string, MusclePattern>
        {
            ["soleus"] = new(0, [new Burst(On: 0.8, Peak: 0.1, Off: 0.3, Level: 0.4)]),
        };
        SynthSettings settings = Of(
            "soleus",
            new ActivityStep(new MotorActivity("limp", ActivityKind.Gait, patterns), 6)
        );

        (double Phase, double Level)[] samples =
        [
            .. Enumerable
                .Range(1, 20)
                .Select(subject => settings.Play(subject, rateHz: 250))
                .SelectMany(b => b.GaitPhase.ToArray().Zip(b.Activation(0).ToArray())),
        ];

        IEnumerable<double> levels = new[] { 0.8, 0.1, 0.3, 0.55 }.Select(at =>
            samples.Where(s => Math.Abs(s.Phase - at) < 0.005).Average(s => s.Level)
        );
        Assert.That(levels, Is.EqualTo(new[] { 0.1, 0.4, 0.1, 0 }).Within(0.03));
    }

    [Test]
    public void Bad_settings_are_refused_with_their_cause()
    {
        Assert.That(
            () => Of("soleus", Step("hold", 1, 1.5)).Play(),
            Throws.ArgumentException.With.Message.EqualTo("The effort in % must be from 0 to 100, not 150.")
        );
        Assert.That(
            () => Of("soleus", Step("rest", 1, 0.5)).Play(),
            Throws.ArgumentException.With.Message.Contains("takes no effort")
        );
        Assert.That(
            () => Of("soleus soleus", Step("rest", 1)).Play(),
            Throws.ArgumentException.With.Message.Contains("once")
        );
        Assert.That(() => Of("soleus", Step("walk", double.NaN)).Play(), Throws.ArgumentException);
    }
}
