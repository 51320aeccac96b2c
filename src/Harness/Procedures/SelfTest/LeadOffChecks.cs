using EmgHil.BoardLink.Chip;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Procedures.SelfTest;

/// <summary>DC lead-off. Whatever is at the inputs, the status word, the status registers and the signal must tell the same story.</summary>
internal static class LeadOffChecks
{
    /// <summary>Enough for 24 nA to take 5 nF of input filter from mid-supply to a rail.</summary>
    private const double Seconds = 0.5;

    private const Electrodes Both = Electrodes.Positive | Electrodes.Negative;

    public static void Run(SelfTestContext test)
    {
        if (test.Client.Abilities is not { HasStatus: true, HasRegisters: true })
        {
            test.Skip("the protocol carries no lead-off status", Limits.LeadOffErrors, Limits.ElectrodesOff);
            return;
        }

        Capture capture = test.Record(
            test.Gentle with
            {
                LeadOff = LeadOffDetection.Dc,
                LeadOffNanoamps = 24,
            },
            Seconds
        );
        Electrodes[] off =
        [
            .. capture.Format.Channels.Select(channel => capture.LastStatus[channel.Chip].LeadOff(channel.IndexInChip)),
        ];
        byte[][] registers =
        [
            .. Enumerable
                .Range(0, test.Client.Board.AddressableChips)
                .Select(chip => RegisterChecks.ReadAll(test.Client, chip)),
        ];
        string[] errors = [.. test.LiveChannels.Select(Contradiction).OfType<string>()];
        test.Judge(Check.Zero(Limits.LeadOffErrors), errors.Length, string.Join('\n', errors));

        string[] open = Named(isOff: true),
            closed = Named(isOff: false);
        switch (test.Options.InputsAreOpen)
        {
            case true:
                test.Judge(
                    new Check(Limits.ElectrodesOff, 2 * off.Length, 2 * off.Length),
                    open.Length,
                    $"not open: {string.Join(", ", closed)}. Look for flux or a solder bridge"
                );
                break;
            case false:
                test.Judge(
                    Check.Zero(Limits.ElectrodesOff),
                    open.Length,
                    $"open: {string.Join(", ", open)}. Check the connector, the input resistors and the chip's pins"
                );
                break;
            default:
                test.Readings.Set(Limits.ElectrodesOff, open.Length);
                test.Readings.Notes.Add(
                    $"lead-off finds {(open.Length == 0 ? "no input" : closed.Length == 0 ? "every input" : string.Join(", ", open))} open. --inputs makes that a check."
                );
                break;
        }

        string[] Named(bool isOff) =>
            [
                .. from channel in test.Channels
                from side in (Electrodes[])[Electrodes.Positive, Electrodes.Negative]
                where off[channel].HasFlag(side) == isOff
                select $"{channel + 1}{(side == Electrodes.Positive ? 'P' : 'N')}",
            ];

        // One bit alone proves nothing about the signal: unused inputs are tied to AVDD, and so show P off and no voltage.
        string? Contradiction(int channel)
        {
            ChannelFormat format = capture.Format.Channels[channel];
            bool isSaturated = capture[channel][^1] > 0.9 * Datasheet.FullScaleCode * format.MicrovoltsPerCode;
            int Bit(Register register) => registers[format.Chip][(int)register] >> format.IndexInChip & 1;
            string? what =
                off[channel] == Both && !isSaturated ? "is reported open, but its inputs are not pulled apart"
                : off[channel] == Electrodes.None && isSaturated ? "is pulled to full scale, but not reported open"
                : format.Chip < registers.Length
                && (Electrodes)(Bit(Register.LoffStatP) | (Bit(Register.LoffStatN) << 1)) != off[channel]
                    ? "has other bits in the status word than in LOFF_STATP and LOFF_STATN"
                : null;
            return what is null ? null : $"channel {channel + 1} {what}";
        }
    }
}
