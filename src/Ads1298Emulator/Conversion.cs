namespace EmgHil.Ads1298Emulator;

/// <summary>What the chip produced at one fall of /DRDY. Valid only during the call that delivers it.</summary>
public readonly ref struct Conversion
{
    /// <summary>When /DRDY fell.</summary>
    public long TimePs { get; init; }

    /// <summary>How many conversions came before this one since the bus was made; no reset clears it.</summary>
    public long Number { get; init; }

    /// <summary>The 24-bit status word.</summary>
    public int Status { get; init; }

    /// <summary>The sign-extended code of each channel.</summary>
    public ReadOnlySpan<int> Codes { get; init; }

    /// <summary>False while the reference starts, or a change of gain, mux or electrode contact is passing through the filter.</summary>
    public bool Settled { get; init; }
}

/// <summary>How a read of a frame ended.</summary>
public enum FrameFate
{
    /// <summary>Every bit reached the host.</summary>
    Whole,

    /// <summary>The host stopped early.</summary>
    Partial,

    /// <summary>The next frame replaced it during the read.</summary>
    Torn,
}

/// <summary>Bytes that crossed the bus in one call. Valid only during the call that delivers it.</summary>
public readonly ref struct BusTransfer
{
    /// <summary>When the first byte began.</summary>
    public long StartPs { get; init; }

    /// <summary>What the host sent.</summary>
    public ReadOnlySpan<byte> Sent { get; init; }

    /// <summary>What the host received.</summary>
    public ReadOnlySpan<byte> Received { get; init; }
}

/// <summary>A command or control pin as a chip understood it, such as <c>WREG CONFIG1 = 84h (HR, 2000 SPS)</c>.</summary>
/// <param name="TimePs">When it acted.</param>
/// <param name="Chip">Which chip, from 0.</param>
/// <param name="Text">The description, for people.</param>
public readonly record struct DecodedCommand(long TimePs, int Chip, string Text);
