using EmgHil.BoardLink.Host;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes;

/// <summary>Says how finely the wire carries values. A wire too coarse to show the signal at all would match any board.</summary>
internal sealed class ValueStepProbe(RunContext run) : Probe
{
    /// <summary>A smaller swing is noise, which a wire need not show.</summary>
    private const double LeastSignalMicrovolts = 20;

    /// <summary>The top 16 bits of a code are finer than this at any gain, and are not blamed for a quiet signal.</summary>
    private const double CoarseMicrovolts = 150;

    private readonly double[] _least = [.. run.ChannelNames.Select(_ => double.PositiveInfinity)];
    private readonly double[] _most = [.. run.ChannelNames.Select(_ => double.NegativeInfinity)];

    public override bool IsWanted => !Client.Abilities.CarriesExactCodes || run.Expects(Measured.ValueStep);

    private BoardClient Client => run.Acquisition.Client;

    private double StepMicrovolts =>
        Client.CodeStepAt(channel: 0, code: 0) * Client.Format.Channels[0].MicrovoltsPerCode;

    public override void OnSamples(SampleBlock block)
    {
        if (run.Inside?.Conversions is not { } log || StepMicrovolts < CoarseMicrovolts)
        {
            return;
        }

        for (long number = Math.Max(log.Oldest, log.Count - block.Count); number < log.Count; number++)
        {
            for (int channel = 0; channel < _least.Length; channel++)
            {
                double microvolts =
                    log.Codes(number)[channel] * log.Stamp(number).Settings.Channels[channel].MicrovoltsPerCode;
                _least[channel] = Math.Min(_least[channel], microvolts);
                _most[channel] = Math.Max(_most[channel], microvolts);
            }
        }
    }

    public override void Finish(Readings readings)
    {
        double swing = _most.Zip(_least, (most, least) => most - least).Max();
        readings.Set(
            Measured.ValueStep,
            StepMicrovolts,
            "the values are sent too coarsely for the signal. Send more digits or bits, or a smaller unit"
        );
        if (swing > LeastSignalMicrovolts && StepMicrovolts >= CoarseMicrovolts)
        {
            readings.Require(new Check(Measured.ValueStep, null, swing));
        }

        if (Client.CodeStep > 1)
        {
            readings.NotSeen.Add($"differences below {Unit.Microvolts.Format(StepMicrovolts)} (the wire's step)");
        }
    }
}
