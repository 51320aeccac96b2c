namespace EmgHil.SignalSynth.Bench;

/// <summary>What a signal generator puts on one channel. Amplitudes are peaks.</summary>
public sealed class BenchWave
{
    private const double HighestHz = 1e6;
    private const double MostMicrovolts = 1e7;

    private readonly double _microvolts;
    private readonly Func<double, double, double> _shape;

    private BenchWave(double microvolts, Func<double, double, double> shape)
    {
        Require.Between(microvolts, -MostMicrovolts, MostMicrovolts, "The amplitude in uV");
        _microvolts = microvolts;
        _shape = shape;
    }

    /// <summary>A constant voltage.</summary>
    public static BenchWave Dc(double microvolts) => new(microvolts, (_, _) => 1);

    /// <summary>A sine that starts upwards from 0. It is silent if the rate is too low to carry it.</summary>
    public static BenchWave Sine(double hz, double microvolts) => Sweep(hz, hz, 1, microvolts);

    /// <summary>A sine whose frequency moves linearly, and starts again every <paramref name="seconds"/> without a jump in phase.</summary>
    public static BenchWave Sweep(double fromHz, double toHz, double seconds, double microvolts)
    {
        RequireFrequency(fromHz);
        RequireFrequency(toHz);
        Require.Between(seconds, 1e-3, SignalSource.LongestSeconds, "The sweep's time in seconds");
        return new(microvolts, (time, period) =>
        {
            double into = time % seconds,
                hz = fromHz + ((toHz - fromHz) * into / seconds);
            double cycles = ((time - into) * (fromHz + toHz) / 2) + (into * (fromHz + hz) / 2);
            return hz * period < 0.5 ? double.SinPi(2 * cycles) : 0;
        });
    }

    /// <summary>A square wave that starts high.</summary>
    public static BenchWave Square(double hz, double microvolts)
    {
        RequireFrequency(hz);
        return new(microvolts, (time, period) =>
            hz * period < 0.5 ? (Area(time + (period / 2)) - Area(time - (period / 2))) / period : 0
        );

        double Area(double time) => (0.5 - Math.Abs(Curves.Wrap(time * hz) - 0.5)) / hz;
    }

    /// <summary>0, then a constant voltage.</summary>
    public static BenchWave Step(double atSeconds, double microvolts)
    {
        Require.Between(atSeconds, 0, SignalSource.LongestSeconds, "The step's time in seconds");
        return new(microvolts, (time, period) => Math.Clamp(((time - atSeconds) / period) + 0.5, 0, 1));
    }

    /// <summary>Edges are averaged over the sample's period, which keeps their exact time and adds no ringing.</summary>
    internal double MicrovoltsAt(double seconds, double periodSeconds) => _microvolts * _shape(seconds, periodSeconds);

    private static void RequireFrequency(double hz) => Require.Between(hz, 0.001, HighestHz, "The frequency in Hz");
}
