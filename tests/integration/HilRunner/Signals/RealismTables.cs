using System.Text.RegularExpressions;
using EmgHil.Harness.Analysis.Files;
using MathNet.Numerics.Statistics;

namespace EmgHil.IntegrationTests.HilRunner.Signals;

/// <summary>Rewrites the tables of docs/validation.md. Each stands between two HTML comments that name it.</summary>
[Explicit("It rewrites a page of the docs.")]
public class RealismTables
{
    private const string Thigh = "rectus-femoris, biceps-femoris, vastus-medialis, semitendinosus";
    private const string Forearm =
        "flexor-carpi-radialis, flexor-carpi-ulnaris, extensor-carpi-radialis, extensor-carpi-ulnaris, extensor-digitorum, pronator-teres";
    private static readonly int[] Seeds = [.. Enumerable.Range(1, 10)];

    [Test]
    public void Walk()
    {
        Walking real = Walking.Real();
        Walking[] ours = [.. Seeds.Select(Walking.Synthetic)];
        Rewrite(
            "walk",
            "muscle | peak, % | RMS at rest, uV | RMS in a burst, uV | mean frequency, Hz | median frequency, Hz",
            Walking.MuscleNames.Select(
                (name, i) =>
                {
                    string Both(Func<MuscleInGait, double[]> measure, int decimals = 0) =>
                        $"{Range(measure(real.Muscles[i]), decimals)} / {Range(ours.Select(walk => measure(walk.Muscles[i]).Median()), decimals)}";
                    int peak = real.Muscles[i].PeakPercent;
                    int[] peaks =
                    [
                        .. ours.Select(walk => walk.Muscles[i].PeakPercent)
                            .OrderBy(percent => Math.IEEERemainder(percent - peak, 100)),
                    ];
                    return $"{name} | {peak} / {peaks[0]}-{peaks[^1]} | {Both(m => m.Rest, 1)} | {Both(m => m.Burst)} | {Both(m => m.MeanHz)} | {Both(m => m.MedianHz)}";
                }
            )
        );
        Rewrite(
            "stride",
            "stride | real | synthetic",
            [
                $"mean time, s | {real.StrideSeconds.Mean():0.00} | {Range(ours.Select(walk => walk.StrideSeconds.Mean()), 2)}",
                $"standard deviation, % | {real.StrideVariationPercent:0.0} | {Range(ours.Select(walk => walk.StrideVariationPercent), 1)}",
            ]
        );
    }

    [Test]
    public void Movements()
    {
        (string Label, string Activity)[] pairs =
        [
            ("walk", "walk 85spm 1.4s"),
            ("standing_knee_flexion", "rest 0.6s, knee-flexion 1.5s"),
            ("seated_knee_extension", "rest 0.6s, knee-extension 1.5s"),
        ];
        string[] gestures = ["wrist-flexion", "wrist-extension", "supination", "pronation", "hand-open", "medium-grip"];
        Rewrite(
            "movements",
            "movement | RMS at rest, uV | RMS in a burst, uV | mean frequency, Hz | median frequency, Hz | kurtosis",
            [
                .. pairs.SelectMany(pair =>
                    new[]
                    {
                        $"{pair.Label.Replace('_', ' ')}, real | {OneMovement(RealTakes("gait/activities", label => label == pair.Label))}",
                        $"the same, synthetic | {OneMovement(Enumerable.Range(1, 16).Select(seed => Take.Synthesise(Thigh, pair.Activity, seed)))}",
                    }
                ),
                $"forearm gestures, real | | | {Gesture(RealTakes("gestures", label => label != "rest"))}",
                $"the same, synthetic | | | {Gesture(Seeds.SelectMany(seed => gestures.Select(gesture => Take.Synthesise(Forearm, $"{gesture} 3s", seed))))}",
            ]
        );
    }

    [Test]
    public void Spectra()
    {
        IEnumerable<Trace> Ours(string muscles, string activity, int model, bool strongest = false) =>
            Seeds.SelectMany(seed => Chosen(Take.Synthesise(muscles, activity, seed, model: model), strongest));
        static IEnumerable<Trace> Chosen(Take take, bool strongest = true) =>
            take
                .Channels.Select(channel => channel.Filtered())
                .OrderByDescending(channel => channel.Rms)
                .Take(strongest ? 1 : int.MaxValue);
        static string Row(string name, IEnumerable<Trace> channels)
        {
            var shapes = channels
                .SelectMany(channel => channel.Bursts())
                .Select(burst => burst.SpectralShape())
                .ToList();
            return $"{name} | {shapes.Select(s => s.SpreadHz).Median():0} | {shapes.Select(s => s.LowPercent).Median():0} | {shapes.Select(s => s.MiddlePercent).Median():0}";
        }

        string leg = string.Join(',', Walking.MuscleNames);
        Rewrite(
            "spectra",
            "bursts of | standard deviation, Hz | 20-40 Hz, % | 80-160 Hz, %",
            [
                Row(
                    "treadmill walk, real",
                    Chosen(Take.Read(Repository.PathOf("data/gait/walking/treadmill.csv")), strongest: false)
                ),
                Row("thigh movements, real", RealTakes("gait/activities", _ => true).SelectMany(take => Chosen(take))),
                Row(
                    "forearm gestures, real",
                    RealTakes("gestures", label => label != "rest").SelectMany(take => Chosen(take))
                ),
                Row("biceps flexions, real", RealTakes("fatigue", _ => true).SelectMany(take => Chosen(take))),
                .. from model in (int[])[2, 1]
                from row in (string[])
                    [
                        Row($"walk, model {model}", Ours(leg, "walk 6s", model)),
                        Row($"leg muscles held at 40 %, model {model}", Ours(leg, "hold 40% 3s", model)),
                        Row($"knee extension, model {model}", Ours(Thigh, "knee-extension 3s", model, strongest: true)),
                        Row($"forearm, medium grip, model {model}", Ours(Forearm, "medium-grip 3s", model)),
                        Row($"biceps at 40 %, model {model}", Ours("biceps", "hold 40% 3s", model)),
                    ]
                select row,
            ]
        );
    }

    [Test]
    public void Fatigue()
    {
        Flexions real = Flexions.Real();
        Flexions[] ours = [.. Seeds.Select(Flexions.Synthetic)];
        string Row(string name, Func<Flexions, double> measure, int decimals = 0) =>
            $"{name} | {measure(real).ToString($"F{decimals}")} | {Range(ours.Select(measure), decimals)}";
        Rewrite(
            "flexions",
            "30 flexions | real | synthetic",
            [
                Row("median frequency at first, Hz", f => f.FirstMedianHz),
                Row("its fall, %", f => 100 * (1 - (f.LastMedianHz / f.FirstMedianHz))),
                Row("its fitted fall, Hz/s", f => -f.SlopeHzPerSecond, 2),
                Row("RMS at first, uV", f => f.FirstRms),
                Row("its rise, %", f => 100 * ((f.LastRms / f.FirstRms) - 1)),
                Row("kurtosis", f => f.Kurtosis, 1),
            ]
        );
    }

    [Test]
    public void HoldsAndStairs()
    {
        Holding[] holds = [.. Seeds.SelectMany(Holding.Synthetic)];
        Rewrite(
            "holds",
            "measure | synthetic | tests require",
            [
                $"kurtosis at 50 % effort | {Range(holds.Select(hold => hold.StrongKurtosis), 1)} | 2.8-4.5",
                $"kurtosis at 5 % | {Range(holds.Select(hold => hold.WeakKurtosis), 1)} | above the same muscle's at 50 %",
                $"fall of median frequency in 60 s at 50 %, % | {Range(holds.Select(hold => hold.StrongFall))} | 15-40",
                $"rise of RMS, % | {Range(holds.Select(hold => hold.RmsRise))} | over 10",
                $"fall left after 120 s of rest, % | {Range(holds.Select(hold => hold.FallAfterRest))} | under a third of the fall",
                $"fitted fall in 60 s at 5 %, % | {Range(holds.Select(hold => hold.WeakFall), 1)} | under 5",
            ]
        );
        Rewrite(
            "stairs",
            "held out | electrode noise | accuracy, % | tests require",
            [
                $"a trial | 2.5 uV, the default | {Range(Seeds.Select(seed => Locomotion.WithinSubject(seed)))} | 55-99",
                $"a trial | 30 uV | {Range(Seeds.Select(seed => Locomotion.WithinSubject(seed, 30)))} | lower",
                $"a trial | 150 uV | {Range(Seeds.Select(seed => Locomotion.WithinSubject(seed, 150)))} | lower still",
                $"a subject | 2.5 uV | {Range(Seeds.Select(seed => Locomotion.AcrossSubjects(10 * seed)))} | lower than a trial, on average",
            ]
        );
    }

    private static IEnumerable<Take> RealTakes(string folder, Func<string, bool> wanted) =>
        Manifest
            .Read(Repository.OptionalData($"{folder}/manifest.csv"))
            .Where(entry => wanted(entry.Label))
            .Select(entry => Take.Read(entry.Path));

    private static string OneMovement(IEnumerable<Take> takes)
    {
        (double Quiet, Trace Burst)[] movements =
        [
            .. from take in takes
            let strongest = take
                .Channels.Select(channel => channel.Filtered().Between(0.05, channel.Seconds))
                .MaxBy(channel => channel.Rms)
            let rms = strongest.RunningRms(0.25)
            let loudest = Array.IndexOf(rms, rms.Max()) / strongest.RateHz
            select (rms.Min(), strongest.Between(loudest, loudest + 0.25)),
        ];
        return $"{Middle(movements.Select(m => m.Quiet), 1)} | {Middle(movements.Select(m => m.Burst.Rms))} | {Shape([.. movements.Select(m => m.Burst)])}";
    }

    private static string Gesture(IEnumerable<Take> takes) =>
        Shape([
            .. takes.Select(take =>
                take.Channels.Select(channel => channel.Filtered().MiddleSecond).MaxBy(channel => channel.Rms)!
            ),
        ]);

    private static string Shape(Trace[] bursts) =>
        $"{Middle(bursts.Select(b => b.Frequencies().MeanHz))} | {Middle(bursts.Select(b => b.Frequencies().MedianHz))} | {Middle(bursts.Select(b => b.Kurtosis), 1)}";

    private static string Range(IEnumerable<double> values, int decimals = 0) => Quantiles([.. values], 0, decimals);

    private static string Middle(IEnumerable<double> values, int decimals = 0) =>
        Quantiles([.. values], 0.05, decimals);

    private static string Quantiles(double[] values, double tail, int decimals)
    {
        string At(double share) =>
            (Math.Round(values.QuantileCustom(share, QuantileDefinition.R7), decimals) + 0.0).ToString($"F{decimals}");
        return $"{At(tail)}{(values.Min() < 0 ? " to " : "-")}{At(1 - tail)} ({At(0.5)})";
    }

    private static void Rewrite(string name, string header, IEnumerable<string> rows)
    {
        string rule = string.Join(" | ", header.Split('|').Select(_ => "---"));
        string table = string.Concat(rows.Prepend(rule).Prepend(header).Select(row => $"| {row} |\n"));
        var place = new Regex($"(?<=<!-- {name} -->\n).*(?=<!-- /{name} -->)", RegexOptions.Singleline);
        lock (Seeds)
        {
            string path = Repository.PathOf("docs/validation.md"),
                page = File.ReadAllText(path);
            Assert.That(place.IsMatch(page), $"docs/validation.md has no place for the table '{name}'.");
            File.WriteAllText(path, place.Replace(page, $"\n{table}\n"));
        }
    }
}
