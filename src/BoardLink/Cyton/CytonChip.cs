using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;

namespace EmgHil.BoardLink.Cyton;

/// <summary>A channel as a Cyton host sets it. The defaults are the Cyton's.</summary>
internal sealed record CytonChannel(
    bool IsOn = true,
    int Gain = CytonWire.DefaultGain,
    int Mux = 0,
    bool FeedsBias = true,
    Electrodes Excited = Electrodes.None,
    bool UsesSrb2 = true
)
{
    /// <summary>An ADS1298 stops at 12. At that gain it still spans the 187.5 mV of an ADS1299 at 24.</summary>
    public int GainOn(ChipModel model) => Math.Min(Gain, model.GainOfCode.Max());

    /// <summary>The value of CHnSET.</summary>
    public byte SettingOn(ChipModel model)
    {
        int srb2 = UsesSrb2 && !model.IsAds1298 ? Datasheet.Srb2 : 0;
        int input = IsOn ? Mux | srb2 : Datasheet.ChannelOff | (int)ChannelInput.Shorted;
        return (byte)((model.GainOfCode.IndexOf(GainOn(model)) << 4) | input);
    }
}

/// <summary>Makes the first chip of a board act as the ADS1299 that a Cyton host expects, whichever family it is of.</summary>
internal sealed class CytonChip(Ads1298Driver driver)
{
    private const int RightLegMux = (int)ChannelInput.RightLeg,
        TestMux = (int)ChannelInput.TestSignal;

    private readonly ChipModel _model = driver.Board.Model;
    private readonly int _fitted = driver.Board.ChipChannels[0];
    private readonly double[] _hostCodesPerCode = new double[CytonWire.Channels];

    public CytonChannel[] Channels { get; } = new CytonChannel[CytonWire.Channels];

    public int SampleRateHz { get; set; }

    public (TestSignal Signal, bool IsDoubled) Test { get; set; }

    /// <summary>An ADS1298 has no SRB pins, so there this and <see cref="CytonChannel.UsesSrb2"/> change nothing.</summary>
    public bool UsesSrb1 { get; set; }

    public void DefaultChannels()
    {
        Array.Fill(Channels, new CytonChannel());
        UsesSrb1 = false;
    }

    /// <summary>Writes the settings to the stopped chip.</summary>
    public void Apply()
    {
        driver.Configure(
            new AcquisitionSettings
            {
                SampleRateHz = SampleRateHz,
                ActiveChannels = [],
                ReferenceElectrode = UsesSrb1 && !_model.IsAds1298 ? ReferenceElectrode.Srb1 : ReferenceElectrode.None,
            }
        );
        LeadOffDetection tone = _model.IsAds1298 ? LeadOffDetection.Ac : LeadOffDetection.Ac31Hz;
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
                (byte)(_model.Config2Reserved | test),
                (byte)(Datasheet.ReferenceOn | _model.Config3Reserved | rightLeg),
                (byte)Array.IndexOf(_model.LeadOffOfCode, tone),
                .. fitted.Select(channel => channel.SettingOn(_model)),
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
                _model.ReferenceVolts
                * 1e6
                / fitted[i].GainOn(_model)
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
