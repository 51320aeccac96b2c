using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;

namespace EmgHil.Harness.Scenarios;

/// <summary>A scenario's chip section, in the terms of the driver and the host.</summary>
internal static class ChipSetup
{
    public const int CytonRateHz = 250,
        CytonGain = 24;

    /// <summary>What to ask of a physical board that no scenario describes.</summary>
    public static ChipSection UsualChip(this ProtocolSection protocol) =>
        protocol.Title == ProtocolSection.Cyton
            ? new()
            {
                LeadOff = LeadOffKind.Dc,
                Rate = new(CytonRateHz),
                Gain = CytonGain,
            }
            : new() { LeadOff = LeadOffKind.Dc };

    /// <summary>What a board's firmware knows of its chips. It knows a fitted clock, but not how far the internal oscillator is off.</summary>
    public static BoardInfo ToBoardInfo(this ChipSection chip) =>
        new()
        {
            ChipChannels =
                chip.Count <= BoardInfo.MostChips
                    ? [.. Enumerable.Repeat(chip.ChannelsPerChip, chip.Count)]
                    : throw chip.Error(
                        nameof(chip.Count),
                        $"a board has at most {BoardInfo.MostChips} chips, not {chip.Count}. Lower 'count'."
                    ),
            IsAds1299 = chip.IsAds1299,
            IsDaisyChain = chip.Count > 1 && chip.Wiring == ChipWiring.DaisyChain,
            ClockHz = chip.ExternalClock ? (int)Math.Round(chip.Clock.Hz) : Datasheet.NominalClockHz,
            ExternalReferenceVolts = chip.ExternalReference?.Volts ?? 0,
            SupplyVolts = chip.Supply.Volts,
        };

    /// <param name="chip">The section.</param>
    /// <param name="channels">How many channels to power, from the first; by default all.</param>
    public static AcquisitionSettings ToSettings(this ChipSection chip, int? channels = null) =>
        new()
        {
            SampleRateHz = chip.RateHz,
            LowPower = !chip.IsHighResolution,
            Gain = chip.Gain,
            ActiveChannels = channels is int count ? [.. Enumerable.Range(0, count)] : null,
            Reference =
                chip.ExternalReference is not null ? VoltageReference.External
                : chip.InternalReferenceVolts == 4 ? VoltageReference.Internal4V
                : VoltageReference.Internal2V4,
            LeadOff = chip.LeadOff switch
            {
                LeadOffKind.Dc => chip.LeadOffNanoamps is null ? LeadOffDetection.DcResistor : LeadOffDetection.Dc,
                LeadOffKind.Ac when chip.LeadOffNanoamps is null => throw chip.Error(
                    nameof(chip.LeadOffCurrent),
                    "ac lead-off needs a current, such as 6nA."
                ),
                LeadOffKind.Ac when chip.LeadOffTone?.Hz < 10 => LeadOffDetection.Ac8Hz,
                LeadOffKind.Ac when chip.LeadOffTone is not null => LeadOffDetection.Ac31Hz,
                LeadOffKind.Ac => LeadOffDetection.Ac,
                _ => LeadOffDetection.None,
            },
            LeadOffNanoamps = chip.LeadOffNanoamps ?? 6,
            LeadOffThresholdPercent = Math.Round(chip.LeadOffThreshold.Fraction * 100, 1),
            RightLegDrive = chip.RightLegDrive,
            ReferenceElectrode = chip.Electrodes switch
            {
                ElectrodeWiring.Srb1 => ReferenceElectrode.Srb1,
                ElectrodeWiring.Srb2 => ReferenceElectrode.Srb2,
                _ => ReferenceElectrode.None,
            },
        };
}
