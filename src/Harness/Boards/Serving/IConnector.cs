using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Serving;

/// <summary>The board's end of the port that hosts open. Nothing here waits.</summary>
internal interface IConnector : IDisposable
{
    PortName Name { get; }

    /// <summary>Goes up whenever the port is left with no host.</summary>
    int Departures { get; }

    /// <summary>Notes who has come and gone, and tells whether a host has the port open.</summary>
    /// <param name="isPlugged">While false, the port is gone, and a host that had it open must open it again.</param>
    bool Attend(bool isPlugged);

    int ReadSome(Span<byte> buffer);

    int WriteSome(ReadOnlySpan<byte> bytes);
}
