namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>What a test has put on the analog pins by hand. It adds to a connected source.</summary>
internal sealed class ManualInputs
{
    public (double SteadyVolts, double SineHz, double SinePeakVolts)[] Inputs { get; } =
        new (double, double, double)[8];

    public double[] PositiveOhms { get; } = new double[8];

    public double[] NegativeOhms { get; } = new double[8];

    public bool HasSignal => Array.Exists(Inputs, input => input.SteadyVolts != 0 || input.SinePeakVolts != 0);

    public double RightLegOhms { get; set; }

    public double CommonModeVolts { get; set; }
}
