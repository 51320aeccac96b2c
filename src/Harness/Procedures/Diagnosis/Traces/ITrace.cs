namespace EmgHil.Harness.Procedures.Diagnosis.Traces;

/// <summary>From this time on, channel n of a capture is high if bit n of <paramref name="Levels"/> is set.</summary>
internal readonly record struct LevelChange(long TimePs, ulong Levels);

/// <summary>A logic analyser's file, read once from start to end, in constant memory.</summary>
internal interface ITrace : IDisposable
{
    const int MostChannels = 64;

    /// <summary>What kind of file it is, in words.</summary>
    string Format { get; }

    IReadOnlyList<string> ChannelNames { get; }

    /// <summary>The time between the analyser's samples; null if the file does not say.</summary>
    double? SamplePeriodPs { get; }

    /// <summary>The step in which the file writes its times.</summary>
    double TimeUnitPs { get; }

    /// <summary>False for a table of decoded bytes, whose edges are made up and show nothing of the pins' timing.</summary>
    bool HasTrueEdges => true;

    /// <summary>Whether the file says that it begins at power-up. It is known once the first changes have been read.</summary>
    bool BeginsAtPowerUp => false;

    double ShareRead { get; }

    /// <summary>The levels at the start, each change, and the levels at the end. Time counts from the start.</summary>
    IEnumerable<LevelChange> Changes();
}
