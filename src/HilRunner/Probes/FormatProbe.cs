using EmgHil.HilRunner.Audit;
using EmgHil.HilRunner.Checks;
using EmgHil.HilRunner.Input;
using EmgHil.HilRunner.Runs;

namespace EmgHil.HilRunner.Probes;

/// <summary>Compares the rate and scale that the host believes with those that the chip really has.</summary>
internal sealed class FormatProbe(RunContext run) : Probe
{
    public static readonly Measurement Rate = new("sample_rate", Unit.Hertz, "The rate that the host believes.", DependsOn: Dependence.Nothing);
    public static readonly Measurement RateError = new(
        "rate_error", Unit.Share, "How far the chip's true rate is from the one that the host believes, before any clock_drift. Must be within 2.5 %, the oscillator's tolerance.");

    public static readonly Measurement ScaleError = new("scale_error", Unit.Share, "How far the host's microvolts per code are from the chip's, on the worst channel. Must be within 0.1 %.");

    private double _chipRateHz = double.NaN;
    private double[] _chipScales = [];

    public override void OnSamples(SampleBlock block)
    {
        if (double.IsNaN(_chipRateHz) && run.Simulated is { } rig)
        {
            (_chipRateHz, _chipScales) = (rig.Bus.Chip.SampleRateHz / (1 + rig.Faults.ClockError), [.. rig.Bus.MicrovoltsPerCode().Take(run.ChannelNames.Count)]);
        }
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Rate, run.RateHz);
        if (run.Simulated is null)
        {
            readings.Skip(RateError, "a physical chip's true rate is not known; emghil selftest measures it");
            readings.Skip(ScaleError, "a physical chip's true scale is not known; emghil selftest measures it");
            return;
        }

        if (double.IsNaN(_chipRateHz))
        {
            return;
        }

        string rateCause = $"wrong rate: the host takes it for {run.RateHz:0.#} SPS, and the chip runs at {_chipRateHz:0.#}. Check CONFIG1's HR and DR bits, and chip.rate";
        readings.Set(RateError, Math.Round(Math.Abs((_chipRateHz / run.RateHz) - 1), 9), rateCause);
        readings.Require(new Check(RateError, null, 0.025));

        // A protocol that rescales is compared in microvolts, frame by frame.
        if (!run.Acquisition.Client.Abilities.CarriesExactCodes)
        {
            readings.Skip(ScaleError, "this protocol rescales the codes, so a wrong scale shows in corrupt_frames_accepted");
            return;
        }

        (int channel, (double chip, double host)) = _chipScales.Zip(run.Acquisition.Client.Format.Channels.Select(format => format.MicrovoltsPerCode))
            .Index().MaxBy(scales => Math.Abs((scales.Item.First / scales.Item.Second) - 1));
        readings.Set(ScaleError, Math.Round(Math.Abs((host / chip) - 1), 9), chip == 0
            ? "wrong scale: the chip has no reference. Set PD_REFBUF in CONFIG3"
            : $"wrong scale: the host takes a code of channel {channel + 1} for {host:G4} uV, and it is {chip:G4} uV. Check the gain and the reference, on the board and under 'chip'");
        readings.Require(new Check(ScaleError, null, 0.001));
    }
}
