namespace EmgHil.BoardLink.Chip;

/// <summary>The two electrodes of a channel.</summary>
[Flags]
public enum Electrodes
{
    /// <summary>Neither.</summary>
    None = 0,

    /// <summary>The one on INnP.</summary>
    Positive = 1,

    /// <summary>The one on INnN.</summary>
    Negative = 2,
}

/// <summary>How one channel is set up.</summary>
/// <param name="Chip">Its chip, from 0.</param>
/// <param name="IndexInChip">Its place in that chip, from 0.</param>
/// <param name="IsActive">Whether it is powered.</param>
/// <param name="Gain">Its amplifier's gain.</param>
/// <param name="MicrovoltsPerCode">The size of one code at the electrodes.</param>
/// <param name="DcSensed">The electrodes whose bits in the status word mean something.</param>
/// <param name="AcNanoamps">The alternating lead-off current through both electrodes (on an ADS1299, through those that are sensed), or 0.</param>
public sealed record ChannelFormat(
    int Chip,
    int IndexInChip,
    bool IsActive,
    int Gain,
    double MicrovoltsPerCode,
    Electrodes DcSensed = Electrodes.None,
    int AcNanoamps = 0
)
{
    /// <summary>How many samples a period of that current lasts.</summary>
    internal int AcPeriodSamples { get; init; } = 4;
}

/// <summary>What a stream's frames mean.</summary>
/// <param name="SampleRateHz">The rate at the board's nominal clock.</param>
/// <param name="Channels">Every channel in a frame, powered or not.</param>
/// <param name="Parts">Each chip's name, such as ADS1298; empty where it cannot be read.</param>
public sealed record AcquisitionFormat(
    double SampleRateHz,
    IReadOnlyList<ChannelFormat> Channels,
    IReadOnlyList<string> Parts
)
{
    /// <summary>Reads the meaning from each chip's registers.</summary>
    internal static AcquisitionFormat Of(BoardInfo board, IReadOnlyList<byte[]> registers)
    {
        int[] periods =
        [
            .. registers.Select(chip => board.Model.ClocksPerConversion(chip[(int)Register.Config1])).Distinct(),
        ];
        if (periods.Length > 1)
        {
            throw new BoardException("the chips are set to different rates. Write the same CONFIG1 to all of them.");
        }

        ChannelFormat[] channels =
        [
            .. from chip in Enumerable.Range(0, registers.Count)
            from index in Enumerable.Range(0, board.ChipChannels[chip])
            select ChannelOf(board, registers[chip], chip, index),
        ];
        return new(
            (double)board.ClockHz / periods[0],
            channels,
            [.. registers.Select(chip => Datasheet.PartOf(chip[(int)Register.Id]) ?? "")]
        );
    }

    private static ChannelFormat ChannelOf(BoardInfo board, byte[] registers, int chip, int index)
    {
        byte setting = registers[(int)Register.Ch1Set + index],
            config3 = registers[(int)Register.Config3],
            loff = registers[(int)Register.Loff];
        ChipModel model = board.Model;
        double referenceVolts =
            (config3 & Datasheet.ReferenceOn) == 0
                ? board.ExternalReferenceVolts
                : model.InternalReferenceVolts(config3);
        if (referenceVolts <= 0)
        {
            throw new BoardException(
                $"chip {chip} has no reference: the internal one is off, and the board has no other. Configure the board first."
            );
        }

        int gain = model.GainOfCode[Math.Min((setting >> 4) & 7, 6)];
        var excited = (Electrodes)(
            ((registers[(int)Register.LoffSensP] >> index) & 1)
            | (((registers[(int)Register.LoffSensN] >> index) & 1) << 1)
        );
        LeadOffDetection leadOff = model.LeadOffOf(loff);
        bool dc =
            leadOff is LeadOffDetection.Dc or LeadOffDetection.DcResistor
            && (registers[(int)Register.Config4] & Datasheet.ComparatorsOn) != 0;
        bool ac =
            leadOff >= LeadOffDetection.Ac
            && (model.IsAds1298 ? excited == (Electrodes.Positive | Electrodes.Negative) : excited != Electrodes.None);
        int clocksPerSample = model.ClocksPerConversion(registers[(int)Register.Config1]);
        return new(
            chip,
            index,
            IsActive: (setting & Datasheet.ChannelOff) == 0,
            gain,
            MicrovoltsPerCode: referenceVolts * 1e6 / gain / Datasheet.FullScaleCode,
            DcSensed: dc ? excited : Electrodes.None,
            AcNanoamps: ac ? model.LeadOffNanoampsOfCode[(loff >> 2) & 3] : 0
        )
        {
            AcPeriodSamples = leadOff switch
            {
                LeadOffDetection.Ac8Hz => (1 << 18) / clocksPerSample,
                LeadOffDetection.Ac31Hz => (1 << 16) / clocksPerSample,
                _ => 4,
            },
        };
    }
}
