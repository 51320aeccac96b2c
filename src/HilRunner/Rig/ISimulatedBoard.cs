namespace EmgHil.HilRunner.Rig;

/// <summary>A board in virtual time, seen from its serial connector. Time is in picoseconds from power-up, as the chip counts it.</summary>
internal interface ISimulatedBoard : IDisposable
{
    /// <summary>How far the board has run.</summary>
    long NowPs { get; }

    /// <summary>Bytes from the host arrive now.</summary>
    void Receive(ReadOnlySpan<byte> bytes);

    /// <summary>The board does not read the next <paramref name="count"/> conversions.</summary>
    void MissDrdy(int count);

    /// <summary>
    /// Runs the board and its chips to <paramref name="timePs"/>, or as little past it as the operation under way needs,
    /// and hands over what it sends. What it sends, and when, does not depend on how a stretch of time is split into calls.
    /// </summary>
    void RunUntil(long timePs, IWire wire);
}

/// <summary>Takes the bytes that leave a board.</summary>
internal interface IWire
{
    /// <summary>The last of <paramref name="bytes"/> left at <paramref name="timePs"/>. One call is one write by the board: a packet, where the board writes whole packets.</summary>
    void Send(ReadOnlySpan<byte> bytes, long timePs);
}
