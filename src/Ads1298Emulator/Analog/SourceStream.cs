using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmgHil.Ads1298Emulator.Analog;

/// <summary>One chip's electrodes, a channel in each lane.</summary>
internal readonly record struct Contact(
    Vector512<double> PositiveOhms,
    Vector512<double> NegativeOhms,
    Vector512<double> Imbalance,
    double RightLegOhms
);

/// <summary>Pulls a source on demand, and keeps its recent samples and coming changes of contact for each chip of a bus.</summary>
internal sealed class SourceStream
{
    private const int MostPendingContacts = 4096;
    private readonly IElectrodeSource _source;
    private readonly ElectrodeBlock _block;
    private readonly (int First, int Count)[] _channels;
    private readonly Vector512<double>[][] _differential;
    private readonly Contact?[] _lastContact;
    private double[] _commonMode = [];
    private long _read;
    private bool _ended;

    public SourceStream(IElectrodeSource source, int[] channelsOfChips)
    {
        _source = source;
        RateHz = source.SampleRateHz;
        int count = source.ChannelCount;
        ChipOptions.Require(RateHz is >= 1 and <= 1e7, "The source's rate must be from 1 Hz to 10 MHz.");
        ChipOptions.Require(
            count >= 0 && count <= channelsOfChips.Sum(),
            FormattableString.Invariant($"The source has {count} channels, but the chips have {channelsOfChips.Sum()}.")
        );
        _block = new ElectrodeBlock(count);
        _channels =
        [
            .. channelsOfChips
                .Select((own, chip) => (First: channelsOfChips[..chip].Sum(), Own: own))
                .Select(c => (c.First, Math.Clamp(count - c.First, 0, c.Own))),
        ];
        _differential = [.. channelsOfChips.Select(_ => Array.Empty<Vector512<double>>())];
        _lastContact = new Contact?[channelsOfChips.Length];
        PendingContacts = [.. channelsOfChips.Select(_ => new Queue<(long, Contact)>())];
        Reserve(0);
    }

    public double RateHz { get; }

    public long? StartPs { get; set; }

    /// <summary>For each chip, the changes that have been read but not yet applied, each with its first sample.</summary>
    public Queue<(long Sample, Contact Contact)>[] PendingContacts { get; }

    /// <summary>The weighted sum of samples from <paramref name="first"/> on. Before sample 0, its value is held.</summary>
    public Vector512<double> Sum(int chip, long first, ReadOnlySpan<double> weights, out double commonMode)
    {
        Reserve(weights.Length);
        ReadThrough(first + weights.Length - 1);
        Vector512<double>[] differential = _differential[chip];
        double[] common = _commonMode;
        Vector512<double> sum = default;
        double commonSum = 0;
        int mask = common.Length - 1;
        foreach (double weight in weights)
        {
            // Sample 0 stands in for those before it.
            int slot = (int)(first & ~(first >> 63)) & mask;
            sum += differential[slot] * weight;
            commonSum += common[slot] * weight;
            first++;
        }

        commonMode = commonSum;
        return sum;
    }

    public void ReadThrough(long sample)
    {
        while (_read <= Math.Max(sample, 0))
        {
            int count = _ended ? 0 : _source.Read(_block);
            ChipOptions.Require(
                count is >= 0 and <= ElectrodeBlock.Length,
                "The source returned more samples than the block holds, or fewer than none."
            );
            _ended = count == 0;
            if (_ended)
            {
                Hold();
            }
            else
            {
                Append(count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Append(int count)
    {
        int mask = _commonMode.Length - 1,
            start = (int)(_read & mask);
        Span<double> common = _block.CommonModeVolts;
        for (int i = 0; i < count; i++)
        {
            _commonMode[(start + i) & mask] = common[i];
        }

        for (int chip = 0; chip < _channels.Length; chip++)
        {
            (int first, int channels) = _channels[chip];
            Vector512<double>[] ring = _differential[chip];
            Vector512<double> isFed = Vector512.LessThan(Vector512<double>.Indices, Vector512.Create<double>(channels));
            ref double volts = ref MemoryMarshal.GetReference(_block.EightChannels(channels > 0 ? first : 0));
            for (int i = 0; i < count; i++)
            {
                ring[(start + i) & mask] = isFed & AcrossChannels(ref Unsafe.Add(ref volts, i));
            }

            NoteContact(chip);
        }

        _read += count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> AcrossChannels(ref double first) =>
        Vector512.Create(
            first,
            Unsafe.Add(ref first, ElectrodeBlock.Length),
            Unsafe.Add(ref first, 2 * ElectrodeBlock.Length),
            Unsafe.Add(ref first, 3 * ElectrodeBlock.Length),
            Unsafe.Add(ref first, 4 * ElectrodeBlock.Length),
            Unsafe.Add(ref first, 5 * ElectrodeBlock.Length),
            Unsafe.Add(ref first, 6 * ElectrodeBlock.Length),
            Unsafe.Add(ref first, 7 * ElectrodeBlock.Length)
        );

    private void Hold()
    {
        long mask = _commonMode.Length - 1,
            from = (_read - 1) & mask,
            to = _read++ & mask;
        _commonMode[to] = _commonMode[from];
        foreach (Vector512<double>[] differential in _differential)
        {
            differential[to] = differential[from];
        }
    }

    private void NoteContact(int chip)
    {
        var contact = new Contact(
            Lanes(_block.PositiveOhms, chip),
            Lanes(_block.NegativeOhms, chip),
            Lanes(_block.CommonModeToDifferential, chip),
            _block.RightLegOhms
        );
        if (contact != _lastContact[chip])
        {
            _lastContact[chip] = contact;
            PendingContacts[chip].Enqueue((_read, contact));

            // A chip that is not converting takes none, and each replaces the one before.
            if (PendingContacts[chip].Count > MostPendingContacts)
            {
                PendingContacts[chip].Dequeue();
            }
        }
    }

    private Vector512<double> Lanes(Span<double> values, int chip)
    {
        Span<double> lanes = stackalloc double[8];
        values.Slice(Math.Min(_channels[chip].First, values.Length), _channels[chip].Count).CopyTo(lanes);
        return Vector512.Create<double>(lanes);
    }

    // Room for a filter's window, the block read ahead of it, and a slower chip's window behind.
    private void Reserve(int window)
    {
        int needed = (2 * window) + (2 * ElectrodeBlock.Length);
        if (needed > _commonMode.Length)
        {
            int length = (int)BitOperations.RoundUpToPowerOf2((uint)needed);
            _commonMode = Grown(_commonMode, length);
            for (int chip = 0; chip < _differential.Length; chip++)
            {
                _differential[chip] = Grown(_differential[chip], length);
            }
        }
    }

    // What the smaller ring had already dropped is replaced by its oldest sample.
    private T[] Grown<T>(T[] ring, int length)
    {
        var grown = new T[length];
        for (long sample = Math.Max(0, _read - length); sample < _read; sample++)
        {
            grown[sample & (length - 1)] = ring[Math.Max(sample, _read - ring.Length) & (ring.Length - 1)];
        }

        return grown;
    }
}
