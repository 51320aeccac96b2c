using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Electrodes;

/// <summary>How well a channel's two electrodes touch the skin.</summary>
internal readonly record struct Contact(double PositiveOhms, double NegativeOhms)
{
    // About 100 pF of cable and input at mains frequency. Each electrode forms a divider with it.
    private const double InputOhms = 30e6;

    public double CommonModeShare { get; } = Passed(PositiveOhms) - Passed(NegativeOhms);

    public double SignalShare { get; } = Passed(PositiveOhms) * Passed(NegativeOhms);

    /// <summary>The resistance that makes thermal noise, which the input's own impedance bounds.</summary>
    public double NoisyOhms => InputOhms * (2 - Passed(PositiveOhms) - Passed(NegativeOhms));

    private static double Passed(double ohms) => InputOhms / (InputOhms + ohms);
}

/// <summary>Each channel's contact as time goes by.</summary>
internal sealed class Contacts
{
    private readonly Contact[] _atStart;
    private readonly Contact[] _now;
    private readonly ElectrodeEvent[] _changes;

    public Contacts(ElectrodeSettings settings, IReadOnlyList<string> channels, Seeds seeds)
    {
        _atStart = [.. channels.Select(name => Place(settings, seeds.OfSubject.For("contact").For(name)))];
        _now = [.. _atStart];
        _changes = [.. settings.Events.Where(happening => happening.ChangesContact)];
    }

    public ref readonly Contact this[int channel] => ref _now[channel];

    public void MoveTo(long tick)
    {
        for (int channel = 0; channel < _now.Length && _changes.Length > 0; channel++)
        {
            (double positive, double negative) = _atStart[channel];
            foreach (ElectrodeEvent change in _changes)
            {
                double progress = Math.Min(1, ((tick / Tick.RateHz) - change.AtSeconds) / change.LengthSeconds);
                if (progress > 0 && change.Reaches(channel))
                {
                    ref double ohms = ref change.OnNegative ? ref negative : ref positive;

                    // Even an ideal electrode has to start from somewhere.
                    ohms =
                        (ohms == 0 ? ElectrodeSettings.Wet.ImpedanceOhms : ohms)
                        * (
                            change.Kind == ElectrodeEventKind.Drying
                                ? Math.Pow(change.ImpedanceFactor, progress)
                                : 1 / ((1 - progress) * (1 - progress))
                        );
                }
            }

            _now[channel] = new Contact(positive, negative);
        }
    }

    private static Contact Place(ElectrodeSettings settings, RandomStream random)
    {
        double ohms = settings.ImpedanceOhms * random.Factor(0.2),
            half = settings.Imbalance / 2 * random.Uniform(0.5, 1.5) * random.Sign();
        return new Contact(ohms * (1 + half), ohms * (1 - half));
    }
}
