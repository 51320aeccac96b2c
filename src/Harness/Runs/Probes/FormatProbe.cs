using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Audit;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Compares the rate and scale that the host believes with those that the chip really has.</summary>
internal sealed class FormatProbe(RunContext run) : Probe
{
    private readonly ArrivalRate? _arrivals = run.Inside is null
        ? new(run.RateHz, run.Scenario.Board.Protocol.Title)
        : null;

    // An injected fault changes when frames arrive.
    private readonly double _firstLinkFaultSeconds = (run.Acquisition.Session.Limits?.InjectedFaults ?? [])
        .Where(fault => !fault.IsAtElectrode)
        .Select(fault => fault.At.Seconds)
        .DefaultIfEmpty(double.PositiveInfinity)
        .Min();

    private double _chipRateHz = double.NaN;
    private double[] _chipScales = [];

    public override void OnSamples(SampleBlock block)
    {
        if (_arrivals is not null && block.ArrivalSeconds < _firstLinkFaultSeconds)
        {
            _arrivals.Add(block.Frames, block.ArrivalSeconds);
        }

        if (double.IsNaN(_chipRateHz) && run.Inside is { } inside)
        {
            _chipRateHz = inside.Bus.Chip.SampleRateHz / (1 + inside.Faults.ClockError);
            _chipScales =
            [
                .. inside.Conversions.Order.Arrange(inside.Bus.MicrovoltsPerCode()).Take(run.ChannelNames.Count),
            ];
        }
    }

    public override void Finish(Readings readings)
    {
        readings.Set(Measured.SampleRate, run.RateHz);
        if (run.Inside is null)
        {
            JudgeArrivals(readings);
            readings.Skip(
                Measured.ScaleError,
                "a physical chip's true scale is not known; emghil selftest measures it"
            );
            return;
        }

        if (double.IsNaN(_chipRateHz))
        {
            return;
        }

        string rateCause =
            $"wrong rate: the host takes it for {run.RateHz:0.#} SPS, and the chip runs at {_chipRateHz:0.#}. Check CONFIG1's HR and DR bits, and chip.rate";
        readings.Set(Measured.RateError, Math.Round(Math.Abs((_chipRateHz / run.RateHz) - 1), 9), rateCause);
        readings.Require(new Check(Measured.RateError, null, 0.025));

        // A protocol that rescales is compared in microvolts, frame by frame.
        if (!run.Acquisition.Client.Abilities.CarriesExactCodes)
        {
            readings.Skip(
                Measured.ScaleError,
                "this protocol rescales the codes, so a wrong scale shows in corrupt_frames_accepted"
            );
            return;
        }

        (int channel, (double chip, double host)) = _chipScales
            .Zip(run.Acquisition.Client.Format.Channels.Select(format => format.MicrovoltsPerCode))
            .Index()
            .MaxBy(scales => Math.Abs((scales.Item.First / scales.Item.Second) - 1));
        readings.Set(
            Measured.ScaleError,
            Math.Round(Math.Abs((host / chip) - 1), 9),
            chip == 0
                ? "wrong scale: the chip has no reference. Set PD_REFBUF in CONFIG3"
                : $"wrong scale: the host takes a code of channel {channel + 1} for {host:G4} uV, and it is {chip:G4} uV. Check the gain and the reference, on the board and under 'chip'"
        );
        readings.Require(new Check(Measured.ScaleError, null, 0.001));
    }

    private void JudgeArrivals(Readings readings)
    {
        if (_arrivals?.Error is not { } error)
        {
            readings.Skip(
                Measured.RateError,
                "the frames came for too short a time, or too unevenly, to show their rate"
            );
            return;
        }

        readings.Set(Measured.RateError, error, _arrivals.Cause);
        readings.Require(new Check(Measured.RateError, null, ArrivalRate.Tolerance));
    }
}
