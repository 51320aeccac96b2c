using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.BoardLink.Cyton;

/// <summary>A channel as a Cyton host sets it. The defaults are the Cyton's.</summary>
internal sealed record CytonChannel(
    bool IsOn = true,
    int Gain = CytonWire.DefaultGain,
    int Mux = 0,
    bool FeedsBias = true,
    Electrodes Excited = Electrodes.None
)
{
    /// <summary>Our chip stops at 12. At that gain it still spans the 187.5 mV of an ADS1299 at 24.</summary>
    public int ChipGain => Math.Min(Gain, 12);

    /// <summary>The value of CHnSET.</summary>
    public byte Setting =>
        (byte)(
            (Datasheet.GainOfCode.IndexOf(ChipGain) << 4)
            | (IsOn ? Mux : Datasheet.ChannelOff | (int)ChannelInput.Shorted)
        );
}

/// <summary>Makes the first chip of a board act as the ADS1299 that a Cyton host expects.</summary>
internal sealed class CytonChip(Ads1298Driver driver)
{
    private const double ReferenceVolts = 2.4;
    private const int RightLegMux = (int)ChannelInput.RightLeg,
        TestMux = (int)ChannelInput.TestSignal;

    private readonly int _fitted = driver.Board.ChipChannels[0];
    private readonly double[] _hostCodesPerCode = new double[CytonWire.Channels];

    public CytonChannel[] Channels { get; } = new CytonChannel[CytonWire.Channels];

    public int SampleRateHz { get; set; }

    public (TestSignal Signal, bool IsDoubled) Test { get; set; }

    public void DefaultChannels() => Array.Fill(Channels, new CytonChannel());

    /// <summary>Writes the settings to the stopped chip.</summary>
    public void Apply()
    {
        driver.Configure(new AcquisitionSettings { SampleRateHz = SampleRateHz, ActiveChannels = [] });
        CytonChannel[] fitted = Channels[.._fitted];
        int test = Uses(TestMux)
            ? Datasheet.InternalTest | (Test.IsDoubled ? Datasheet.DoubleTest : 0) | (int)Test.Signal
            : 0;
        byte bias = Mask(channel => channel.FeedsBias);
        int rightLeg = (bias != 0 ? Datasheet.RldOnAtMidSupply : 0) | (Uses(RightLegMux) ? Datasheet.RldMeasure : 0);
        driver.WriteRegisters(
            0,
            Register.Config2,
            [
                (byte)test,
                (byte)(Datasheet.ReferenceOn | Datasheet.Config3Reserved | rightLeg),
                Datasheet.LeadOffAc,
                .. fitted.Select(channel => channel.Setting),
            ]
        );
        driver.WriteRegisters(
            0,
            Register.RldSensP,
            [
                bias,
                bias,
                Mask(channel => channel.Excited.HasFlag(Electrodes.Positive)),
                Mask(channel => channel.Excited.HasFlag(Electrodes.Negative)),
            ]
        );
        for (int i = 0; i < fitted.Length; i++)
        {
            _hostCodesPerCode[i] =
                ReferenceVolts
                * 1e6
                / fitted[i].ChipGain
                / Datasheet.FullScaleCode
                / CytonWire.MicrovoltsPerCode(fitted[i].Gain);
        }

        bool Uses(int mux) => fitted.Any(channel => channel.IsOn && channel.Mux == mux);

        byte Mask(Func<CytonChannel, bool> test) =>
            (byte)fitted.Select((channel, i) => channel.IsOn && test(channel) ? 1 << i : 0).Sum();
    }

    /// <summary>Writes a frame's codes so that a host which assumes an ADS1299 shows true microvolts.</summary>
    public void Rescale(ReadOnlySpan<byte> frame, Span<byte> codes)
    {
        for (int i = 0; i < _fitted; i++)
        {
            double code = Math.Round(FrameCodec.CodeAt(frame, FrameCodec.WordBytes * (i + 1)) * _hostCodesPerCode[i]);
            FrameCodec.WriteCode(
                codes[(FrameCodec.WordBytes * i)..],
                (int)Math.Clamp(code, -Datasheet.FullScaleCode - 1, Datasheet.FullScaleCode)
            );
        }
    }
}
