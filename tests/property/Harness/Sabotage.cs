namespace EmgHil.PropertyTests.Harness;

internal enum Trick
{
    Stops,
    Repeats,
    FreezesAChannel,
    SwapsTwo,
    Scales,
}

/// <summary>What a broken board does to its frames before it sends them, so that no checksum can show it.</summary>
/// <param name="Trick">What it does.</param>
/// <param name="FromSeconds">From the scenario's first conversion.</param>
/// <param name="Seconds">How long it goes on.</param>
/// <param name="Factor">What <see cref="Trick.Scales"/> multiplies by.</param>
internal sealed record Sabotage(Trick Trick, double FromSeconds, double Seconds, double Factor)
{
    private const int HighestCode = (1 << 23) - 1;

    private int[]? _lastSound;

    /// <summary>Frames after this are no part of the scenario.</summary>
    public double EndSeconds { get; init; }

    /// <summary>How many of the scenario's frames it has had. A fault can keep the board from making any.</summary>
    public int FramesHad { get; private set; }

    /// <summary>Is asked once for each frame.</summary>
    public bool Holds(double seconds)
    {
        bool holds = seconds >= FromSeconds && seconds < FromSeconds + Seconds;
        FramesHad += holds && seconds < EndSeconds ? 1 : 0;
        return holds;
    }

    /// <summary>Changes a frame's codes in place.</summary>
    /// <returns>Whether the frame is sent at all.</returns>
    public bool Apply(int[] codes, double seconds)
    {
        if (!Holds(seconds) || _lastSound is null)
        {
            _lastSound = [.. codes];
            return true;
        }

        int first = codes[0];
        switch (Trick)
        {
            case Trick.Repeats:
                _lastSound.CopyTo(codes, 0);
                break;
            case Trick.FreezesAChannel:
                codes[0] = _lastSound[0];
                break;
            case Trick.SwapsTwo:
                codes[0] = codes[1];
                codes[1] = first;
                break;
            case Trick.Scales:
                for (int channel = 0; channel < codes.Length; channel++)
                {
                    codes[channel] = (int)Math.Clamp(codes[channel] * Factor, ~HighestCode, HighestCode);
                }

                break;
        }

        return Trick != Trick.Stops;
    }
}
