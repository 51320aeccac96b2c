using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Host;
using static EmgHil.Harness.Procedures.Conformance.CaseException;

namespace EmgHil.Harness.Procedures.Conformance;

/// <summary>Cases about settings that must reach the chip, in any protocol. Each returns what it saw.</summary>
internal static class SettingCases
{
    private const string CannotSetUp = "the protocol cannot change the board's settings";

    public static string RegisterReadBack(Candidate candidate)
    {
        SkipUnless(candidate.NewClient().Abilities.HasRegisters, "the protocol has no registers");
        BoardClient client = ShortStream.Prepare(candidate);
        int chips = client.Board.AddressableChips;
        for (int round = 0; round < 2; round++)
        {
            // All chips are written before any is read, so that a write to the wrong one shows.
            for (int chip = 0; chip < chips; chip++)
            {
                client.WriteRegisters(chip, Register.Ch1Set, Pattern(chip, round));
            }

            for (int chip = 0; chip < chips; chip++)
            {
                byte[] written = Pattern(chip, round),
                    read = new byte[written.Length];
                client.ReadRegisters(chip, Register.Ch1Set, read);
                client.ReadRegisters(chip, Register.Ch1Set + read.Length - 1, read.AsSpan(^1));
                Expect(
                    read.SequenceEqual(written),
                    $"CHnSET of chip {chip} read {Convert.ToHexString(read)} after {Convert.ToHexString(written)} was written"
                );
            }
        }

        return $"{string.Join(", ", client.Format.Parts.Where(part => part.Length > 0))}: patterns read back as written";

        // Legal values that differ from register to register, chip to chip and round to round.
        byte[] Pattern(int chip, int round) =>
            [
                .. Enumerable
                    .Range(0, client.Board.ChipChannels[chip])
                    .Select(i =>
                        (byte)((((i + round) % 2) << 7) | (((i + chip + (3 * round)) % 7) << 4) | ((i / 4) + round) % 2)
                    ),
            ];
    }

    public static string RateChange(Candidate candidate)
    {
        SkipUnless(candidate.NewClient().Abilities.SetsUpBoard, CannotSetUp);
        BoardClient client = ShortStream.Prepare(candidate);
        return $"the counter ran at {Measure(2 * ShortStream.GentleRateHz):0}, then at {Measure(ShortStream.GentleRateHz):0} a second";

        double Measure(int rateHz)
        {
            double expectedHz = client.Configure(candidate.Wanted with { SampleRateHz = rateHz }).SampleRateHz;
            ShortStream Stream() => new(candidate, client, seconds: 1);
            ShortStream stream = rateHz > candidate.Wanted.SampleRateHz ? candidate.Stress.Overload(Stream) : Stream();
            Expect(
                stream.HasRightRate,
                $"set to {expectedHz:0} SPS, the counter ran at {stream.CountedRateHz:0} a second. Check the clock that the board states, and its counter"
            );
            return stream.CountedRateHz;
        }
    }

    public static string GainChange(Candidate candidate)
    {
        SkipUnless(candidate.NewClient().Abilities.SetsUpBoard, CannotSetUp);
        BoardClient client = ShortStream.Prepare(candidate);
        double[] low = TestAmplitudes(candidate, client, gain: 2),
            high = TestAmplitudes(candidate, client, gain: 12);
        for (int channel = 0; channel < low.Length; channel++)
        {
            // The signal is the reference / 2400: 1 mV at 2.4 V, and 1.875 mV on a Cyton.
            Expect(
                low[channel] is > 800 and < 2200 && Math.Abs((high[channel] / low[channel]) - 1) < 0.05,
                $"channel {channel + 1} shows the test signal as {low[channel]:0} uV at gain 2 and {high[channel]:0} uV at gain 12; it is about 1000 uV at both. "
                    + "Check that settings reach the chip, and that its bytes are passed on in order"
            );
        }

        return $"the test signal is {low.Average():0} uV at gain 2 and {high.Average():0} uV at gain 12";
    }

    private static double[] TestAmplitudes(Candidate candidate, BoardClient client, int gain)
    {
        AcquisitionFormat format = client.Configure(
            new AcquisitionSettings
            {
                SampleRateHz = ShortStream.GentleRateHz,
                Gain = gain,
                Input = ChannelInput.TestSignal,
                TestSignal = TestSignal.Fast,
                Reference = candidate.Wanted.Reference,
            }
        );
        List<int> codes = [];
        _ = new ShortStream(candidate, client, seconds: 0.6, block => codes.AddRange(block.Codes));
        return
        [
            .. format.Channels.Select(
                (channel, index) =>
                    HalfSpan([.. codes.Where((_, i) => i % format.Channels.Count == index).Order()])
                    * channel.MicrovoltsPerCode
            ),
        ];

        static double HalfSpan(int[] sorted) =>
            ((double)sorted[sorted.Length * 9 / 10] - sorted[sorted.Length / 10]) / 2;
    }
}
