using EmgHil.FirmwareHost.Images;

namespace EmgHil.FirmwareHost;

/// <summary>A board in virtual time, seen from its serial connector. Time is in picoseconds from power-up, as the chip counts it.</summary>
internal interface ISimulatedBoard : IDisposable
{
    /// <summary>How far the board has run.</summary>
    long NowPs { get; }

    /// <summary>The user's program; null on a board that runs none.</summary>
    FirmwareIdentity? Identity => null;

    /// <summary>Why and where the firmware died, as one sentence; null while it lives.</summary>
    string? Failure => null;

    long? FailedAtPs => null;

    /// <summary>Whether the board listens. What is sent earlier may be thrown away.</summary>
    bool IsReadyForInput => true;

    /// <summary>Likely causes of trouble that are not the chip's to report, such as a pin that is not mapped.</summary>
    IReadOnlyList<string> Warnings => [];

    /// <summary>
    /// What a run on this kind of board cannot show about the real one. Each is a short phrase that follows "not seen:".
    /// It is asked after <see cref="Finish"/>, so it may depend on what the firmware did.
    /// </summary>
    IReadOnlyList<string> NotSeen => [];

    /// <summary>What the firmware has been waiting for; null on a board that cannot tell.</summary>
    FirmwareWaits? Waits => null;

    /// <summary>Whether the firmware tried to use the chip, and none of its traffic reached it.</summary>
    bool MissedChip => false;

    /// <summary>What an emulated processor measured, once <see cref="Finish"/> has been called; null on other boards.</summary>
    ProcessorFigures? Processor => null;

    /// <summary>What the firmware's use of unwired pins says of its real wiring.</summary>
    PinHints PinHints => PinHints.None;

    /// <summary>When a program that may end, as one under Linux may, did so without an error.</summary>
    long? ExitedAtPs => null;

    /// <summary>Whether the firmware shares its processor with other programs, so that <see cref="HoldUntil"/> can happen to it.</summary>
    bool RunsLinux => false;

    /// <summary>The operating system runs something else from now until then. The firmware stands still, and its clocks go on.</summary>
    void HoldUntil(long timePs) => throw new NotSupportedException();

    /// <summary>Bytes from the host arrive now.</summary>
    void Receive(ReadOnlySpan<byte> bytes);

    /// <summary>The board does not read the next <paramref name="count"/> conversions.</summary>
    void MissDrdy(int count);

    /// <summary>
    /// Runs the board and its chips to <paramref name="timePs"/>, or as little past it as the operation under way needs,
    /// and hands over what it sends. What it sends, and when, does not depend on how a stretch of time is split into calls.
    /// </summary>
    void RunUntil(long timePs, IWire wire);

    /// <summary>Ends the run, settles <see cref="Failure"/>, and gives the wire what is still in the transmit buffers.</summary>
    void Finish(IWire? wire = null) { }

    /// <summary>Ends the firmware, and gives the last of what it printed beside the wire.</summary>
    string EndAndReadLog() => "";
}

/// <param name="ForDrdyPs">When the firmware last read DRDY, or had an interrupt on it; null if it never did.</param>
/// <param name="ForInputPs">When it last looked for bytes from the host and found none; null if it never did.</param>
internal readonly record struct FirmwareWaits(long? ForDrdyPs, long? ForInputPs);

/// <summary>Takes the bytes that leave a board.</summary>
internal interface IWire
{
    /// <summary>The last of <paramref name="bytes"/> left at <paramref name="timePs"/>. One call is one write by the board: a packet, where the board writes whole packets.</summary>
    void Send(ReadOnlySpan<byte> bytes, long timePs);
}
