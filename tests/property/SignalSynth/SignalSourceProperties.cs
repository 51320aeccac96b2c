using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Electrodes;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Muscles;
using FsCheck;

namespace EmgHil.PropertyTests.SignalSynth;

public class SignalSourceProperties
{
    private static readonly double[] RatesHz = [250, 1000, 1953.125, 8000, 16000];

    private static readonly SynthSettings Eventful = new(
        [Muscle.Named("biceps"), Muscle.Named("semitendinosus")],
        [
            new(MotorActivity.Named("hold"), 0.203),
            new(MotorActivity.Named("run"), 0.3),
            new(MotorActivity.Named("hard-grip"), 0.2),
        ]
    )
    {
        FatigueScale = 50,
        Electrodes = ElectrodeSettings.Dry with
        {
            Events =
            [
                .. Enum.GetValues<ElectrodeEventKind>()
                    .Select(kind => new ElectrodeEvent(kind, 0.1 * (int)kind)
                    {
                        Seconds = 0.3,
                        Channel = (int)kind % 2,
                    }),
            ],
        },
    };

    [FsCheck.NUnit.Property(MaxTest = 20, Replay = "(11,13)")]
    public bool Any_split_into_blocks_gives_the_same_signal_and_truth(long seed, byte rate, NonEmptyArray<byte> sizes)
    {
        double rateHz = RatesHz[rate % RatesHz.Length];
        using SignalSource whole = SignalSource.Synthesise(Eventful, new(seed, seed), rateHz),
            split = SignalSource.Synthesise(Eventful, new(seed, seed), rateHz);
        SignalBlock all = new(2, (int)whole.SampleCount),
            part = new(2, 256);
        whole.Read(all);
        for (int i = 0; split.Position < all.Length; i++)
        {
            split.Read(part, (int)Math.Min(1 + sizes.Get[i % sizes.Get.Length], all.Length - split.Position));
            if (!Matches(part, all))
            {
                return false;
            }
        }

        return true;
    }

    private static bool Matches(SignalBlock part, SignalBlock all) =>
        part.Step.SequenceEqual(all.Step.Slice((int)part.StartSample, part.Length))
        && Enum.GetValues<SignalBlock.Plane>()
            .All(plane =>
                Enumerable
                    .Range(0, plane >= SignalBlock.Plane.CommonMode ? 1 : 2)
                    .All(channel =>
                        part.Of(plane, channel)
                            .SequenceEqual(all.Of(plane, channel).Slice((int)part.StartSample, part.Length))
                    )
            );
}
