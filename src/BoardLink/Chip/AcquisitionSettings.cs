using System.Collections.ObjectModel;

namespace EmgHil.BoardLink.Chip;

/// <summary>What a channel measures. The values are the MUX codes (datasheet 9.6.1.6).</summary>
public enum ChannelInput
{
    /// <summary>Its electrodes.</summary>
    Electrodes,

    /// <summary>Nothing: offset and noise alone.</summary>
    Shorted,

    /// <summary>The right-leg drive signal.</summary>
    RightLeg,

    /// <summary>Half the analog supply; on a chip's third and fourth channel, a quarter of the digital one. Use gain 1.</summary>
    Supply,

    /// <summary>The temperature sensor: 145.3 mV at 25 C, and 490 uV a degree.</summary>
    Temperature,

    /// <summary>The internal test signal.</summary>
    TestSignal,
}

/// <summary>The test signal's shape. The values are the TEST_FREQ codes.</summary>
public enum TestSignal
{
    /// <summary>A square wave of fCLK / 2^21, about 1 Hz.</summary>
    Slow = 0,

    /// <summary>A square wave of fCLK / 2^20, about 2 Hz.</summary>
    Fast = 1,

    /// <summary>A constant level.</summary>
    Dc = 3,
}

/// <summary>The converter's reference.</summary>
public enum VoltageReference
{
    /// <summary>Internal, 2.4 V. On an ADS1299 it selects the only internal one, 4.5 V.</summary>
    Internal2V4,

    /// <summary>Internal, 4 V, which needs a supply of 4.4 V or more.</summary>
    Internal4V,

    /// <summary>The board's own; see <see cref="BoardInfo.ExternalReferenceVolts"/>.</summary>
    External,
}

/// <summary>How detached electrodes are found.</summary>
public enum LeadOffDetection
{
    /// <summary>They are not.</summary>
    None,

    /// <summary>By a direct current; the status word tells.</summary>
    Dc,

    /// <summary>By 10 Mohm pull resistors; the status word tells.</summary>
    DcResistor,

    /// <summary>By a current at a quarter of the rate, whose tone in the data gives the impedance.</summary>
    Ac,

    /// <summary>As <see cref="Ac"/>, at 7.8 Hz. Only the ADS1299 has it.</summary>
    Ac8Hz,

    /// <summary>As <see cref="Ac"/>, at 31.2 Hz. Only the ADS1299 has it.</summary>
    Ac31Hz,
}

/// <summary>Where an ADS1299 finds a reference electrode that all channels share.</summary>
public enum ReferenceElectrode
{
    /// <summary>There is none: each channel has a pair.</summary>
    None,

    /// <summary>On SRB1, with the other electrodes on the P pins.</summary>
    Srb1,

    /// <summary>On SRB2, with the other electrodes on the N pins, so that their signals are inverted.</summary>
    Srb2,
}

/// <summary>How to set up the chips. Channels count from 0, through all chips of the board.</summary>
public sealed record AcquisitionSettings
{
    /// <summary>Samples a second at the nominal 2.048 MHz clock: 250, 500, 1000 ... 32000, or on an ADS1299 up to 16000.</summary>
    public int SampleRateHz { get; init; } = 2000;

    /// <summary>Low-power mode, which reaches 16000 SPS. 250 SPS always uses it. An ADS1299 has only one mode.</summary>
    public bool LowPower { get; init; }

    /// <summary>1, 2, 3, 4, 6, 8 or 12; on an ADS1299 1, 2, 4, 6, 8, 12 or 24.</summary>
    public int Gain { get; init; } = 12;

    /// <summary>Gains of single channels that differ from <see cref="Gain"/>.</summary>
    public IReadOnlyDictionary<int, int> ChannelGains { get; init; } = ReadOnlyDictionary<int, int>.Empty;

    /// <summary>The channels to power, or null for all. The others keep their place in each frame.</summary>
    public IReadOnlyList<int>? ActiveChannels { get; init; }

    /// <summary>What the active channels measure.</summary>
    public ChannelInput Input { get; init; }

    /// <summary>The shape of <see cref="ChannelInput.TestSignal"/>.</summary>
    public TestSignal TestSignal { get; init; }

    /// <summary>Doubles the test signal, whose amplitude is otherwise the reference / 2400.</summary>
    public bool DoubleTestSignal { get; init; }

    /// <summary>The reference.</summary>
    public VoltageReference Reference { get; init; }

    /// <summary>Lead-off detection on both electrodes of each active channel.</summary>
    public LeadOffDetection LeadOff { get; init; }

    /// <summary>The lead-off current: 6, 12, 18 or 24; on an ADS1299 6, 24, 6000 or 24000.</summary>
    public int LeadOffNanoamps { get; init; } = 6;

    /// <summary>The share of the supply above which a positive input is off: 95, 92.5, 90, 87.5, 85, 80, 75 or 70.</summary>
    public double LeadOffThresholdPercent { get; init; } = 95;

    /// <summary>Drives the body from the first chip's active channels, against mid-supply.</summary>
    public bool RightLegDrive { get; init; }

    /// <summary>The common reference of an ADS1299's channels. Lead-off detection then leaves that electrode alone.</summary>
    public ReferenceElectrode ReferenceElectrode { get; init; }

    /// <summary>Checks that <paramref name="board"/> can be set up so.</summary>
    /// <exception cref="ArgumentException">It cannot. The message says what is possible.</exception>
    public void Validate(BoardInfo board)
    {
        ArgumentNullException.ThrowIfNull(board);
        ChipModel model = board.Model;
        RequireOneOf(
            SampleRateHz,
            LowPower ? ChipModel.Ads1298.Rates[..^1] : model.Rates,
            LowPower ? "a low-power rate" : "a rate"
        );
        foreach (int gain in ChannelGains.Values.Append(Gain))
        {
            RequireOneOf(gain, model.GainOfCode, "a gain");
        }

        RequireOneOf(LeadOffNanoamps, model.LeadOffNanoampsOfCode, "a lead-off current, in nA,");
        RequireOneOf(LeadOffThresholdPercent, Datasheet.ThresholdPercentOfCode, "a lead-off threshold, in %,");
        RequireChannelsWithin(board.ChannelCount);
        if (
            !Enum.IsDefined(Input)
            || !Enum.IsDefined(TestSignal)
            || !Enum.IsDefined(Reference)
            || !Enum.IsDefined(LeadOff)
        )
        {
            throw new ArgumentException(
                "the input, test signal, reference and lead-off detection must each be one of their named values."
            );
        }

        if (WhatIsLacking(model) is { } lacking)
        {
            throw new ArgumentException($"the {model.Name} has no {lacking}.");
        }

        if (Reference == VoltageReference.External && board.ExternalReferenceVolts <= 0)
        {
            throw new ArgumentException("the board has no external reference. Use an internal one.");
        }

        if (Reference == VoltageReference.Internal4V && board.SupplyVolts is > 0 and < 4.4)
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"the 4 V reference needs a supply of 4.4 V, and the board has {board.SupplyVolts} V. Use 2.4 V."
                )
            );
        }
    }

    private string? WhatIsLacking(ChipModel model) =>
        (model.IsAds1298, this) switch
        {
            (true, { LeadOff: LeadOffDetection.Ac8Hz or LeadOffDetection.Ac31Hz }) =>
                "slow lead-off tones. Use the one at a quarter of the rate",
            (true, { ReferenceElectrode: not ReferenceElectrode.None }) =>
                "SRB pins. Give each channel a pair of electrodes",
            (false, { Reference: VoltageReference.Internal4V }) =>
                "4 V reference. Leave the default, which gives its 4.5 V",
            (false, { LeadOff: LeadOffDetection.DcResistor }) => "lead-off resistors. Use a current",
            _ when !Enum.IsDefined(ReferenceElectrode) => "such pin for a reference electrode",
            _ => null,
        };

    internal int GainOf(int channel) => ChannelGains.GetValueOrDefault(channel, Gain);

    internal bool IsActive(int channel) => ActiveChannels?.Contains(channel) ?? true;

    internal void RequireChannelsWithin(int channelCount)
    {
        foreach (
            int channel in ChannelGains
                .Keys.Concat(ActiveChannels ?? [])
                .Where(channel => channel < 0 || channel >= channelCount)
        )
        {
            throw new ArgumentException(
                $"the board has {channelCount} channels, so there is no channel {channel + 1} (index {channel})."
            );
        }
    }

    internal static void RequireOneOf<T>(T value, ReadOnlySpan<T> valid, string what)
        where T : IEquatable<T>
    {
        if (!valid.Contains(value))
        {
            IEnumerable<string> names = valid
                .ToArray()
                .Order()
                .Select(choice => FormattableString.Invariant($"{choice}"));
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"{value} is not {what} that the board has. Use one of {string.Join(", ", names)}."
                )
            );
        }
    }
}
