using EmgHil.FirmwareHost;

namespace EmgHil.Harness.Procedures.Survey;

/// <summary>What a board sent, with the time at which each byte's write ended.</summary>
internal sealed class SentBytes : IWire
{
    private const int MostBytes = 4 << 20;

    private readonly List<byte> _bytes = [];
    private readonly List<long> _timesPs = [];

    public int Count => _bytes.Count;

    public ReadOnlySpan<byte> Bytes => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_bytes);

    public IReadOnlyList<long> TimesPs => _timesPs;

    /// <summary>The place of the first byte that was sent after this time.</summary>
    public int FirstAfter(long timePs) => _timesPs.FindIndex(sentPs => sentPs > timePs) is >= 0 and int at ? at : Count;

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        if (Count < MostBytes)
        {
            _bytes.AddRange(bytes);
            _timesPs.AddRange(Enumerable.Repeat(timePs, bytes.Length));
        }
    }
}
