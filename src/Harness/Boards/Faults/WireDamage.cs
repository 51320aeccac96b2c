using System.Runtime.InteropServices;
using EmgHil.FirmwareHost;

namespace EmgHil.Harness.Boards.Faults;

internal enum Damage
{
    Drop,
    Flip,
    Insert,
    Repeat,
    Reorder,
}

/// <summary>Is told what one job of damage does.</summary>
internal interface IDamageWatcher
{
    /// <summary>The job has acted on a write. <paramref name="harmed"/> is what it lost, changed or put out of place.</summary>
    void OnHit(ReadOnlySpan<byte> harmed);

    void OnDone();
}

/// <summary>
/// Damages what a board sends. Every job acts from the next write on, whatever others are under way.
/// Damage to bytes starts at a seeded place within that write.
/// </summary>
internal sealed class WireDamage(IWire onward, Random random) : IWire
{
    private readonly List<Job> _jobs = [];
    private List<byte> _damaged = [];
    private List<byte> _input = [];

    public void DamageBytes(Damage kind, int count, IDamageWatcher? watcher = null) =>
        Add(new Job(kind, wholePackets: false, watcher) { Remaining = count });

    public void DamagePackets(Damage kind, int count, IDamageWatcher? watcher = null) =>
        Add(new Job(kind, wholePackets: true, watcher) { Remaining = count });

    /// <summary>Forgets the damage that is still to be done, and lets go of anything held back.</summary>
    public void Cease(long timePs)
    {
        foreach (Job job in _jobs.Where(job => job.Kind == Damage.Reorder))
        {
            onward.Send(CollectionsMarshal.AsSpan(job.Held), timePs);
        }

        _jobs.Clear();
    }

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        if (bytes.IsEmpty || _jobs.Count == 0)
        {
            onward.Send(bytes, timePs);
            return;
        }

        bool isDropped = false;
        foreach (Job job in _jobs)
        {
            if (job.DropsPackets)
            {
                job.Remaining--;
                job.Watcher?.OnHit(bytes);
                isDropped = true;
            }
            else if (!bytes.IsEmpty)
            {
                bytes = Apply(job, bytes);
            }
        }

        for (int i = _jobs.Count - 1; i >= 0; i--)
        {
            if (_jobs[i] is { Remaining: 0 } done)
            {
                _jobs.RemoveAt(i);
                done.Watcher?.OnDone();
            }
        }

        onward.Send(isDropped ? [] : bytes, timePs);
    }

    // Packets are dropped last, so that the other jobs still strike on time.
    private void Add(Job job) =>
        _jobs.Insert(job.DropsPackets ? _jobs.Count : _jobs.Count(other => !other.DropsPackets), job);

    private ReadOnlySpan<byte> Apply(Job job, ReadOnlySpan<byte> bytes)
    {
        // The last job's output is this one's input.
        List<byte> spare = _input;
        _input = _damaged;
        _damaged = spare;
        _damaged.Clear();
        ReadOnlySpan<byte> hit = job.WholePackets ? DamagePacket(job, bytes) : DamageBytes(job, bytes);
        job.Watcher?.OnHit(job.Kind is Damage.Insert or Damage.Repeat ? [] : hit);
        job.Started = true;
        if (job.Remaining == 0)
        {
            _damaged.AddRange(job.Held);
        }

        return CollectionsMarshal.AsSpan(_damaged);
    }

    private ReadOnlySpan<byte> DamageBytes(Job job, ReadOnlySpan<byte> bytes)
    {
        int start = job.Started ? 0 : random.Next(bytes.Length);
        int count = job.Kind == Damage.Insert ? job.Remaining : Math.Min(job.Remaining, bytes.Length - start);
        ReadOnlySpan<byte> hit = bytes.Slice(start, job.Kind == Damage.Insert ? 0 : count);
        _damaged.AddRange(bytes[..start]);
        switch (job.Kind)
        {
            case Damage.Flip:
                foreach (byte value in hit)
                {
                    _damaged.Add(Flipped(value));
                }

                break;
            case Damage.Insert:
                AddNoise(count);
                break;
            case Damage.Repeat:
                _damaged.AddRange(hit);
                job.Held.AddRange(hit);
                break;
            case Damage.Reorder:
                job.Held.InsertRange(0, hit);
                job.Held.Reverse(0, hit.Length);
                break;
        }

        job.Remaining -= count;
        job.Held.AddRange(bytes[(start + hit.Length)..]);
        return hit;
    }

    private ReadOnlySpan<byte> DamagePacket(Job job, ReadOnlySpan<byte> packet)
    {
        if (job.Kind == Damage.Reorder && !job.Started)
        {
            job.Held.AddRange(packet);
            return packet;
        }

        job.Remaining--;
        if (job.Kind == Damage.Insert)
        {
            // A forgery that starts like a real packet is the hardest kind to refuse.
            int header = Math.Min(4, packet.Length / 2);
            _damaged.AddRange(packet[..header]);
            AddNoise(packet.Length - header);
        }

        _damaged.AddRange(packet);
        if (job.Kind == Damage.Repeat)
        {
            _damaged.AddRange(packet);
        }

        if (job.Kind == Damage.Flip)
        {
            int index = random.Next(packet.Length);
            _damaged[index] = Flipped(_damaged[index]);
        }

        return packet;
    }

    private byte Flipped(byte value) => (byte)(value ^ (1 << random.Next(8)));

    private void AddNoise(int count)
    {
        for (int i = 0; i < count; i++)
        {
            _damaged.Add((byte)random.Next(256));
        }
    }

    private sealed class Job(Damage kind, bool wholePackets, IDamageWatcher? watcher)
    {
        public Damage Kind => kind;

        public bool WholePackets => wholePackets;

        public bool DropsPackets => wholePackets && kind == Damage.Drop;

        public IDamageWatcher? Watcher => watcher;

        /// <summary>What goes on its way once the job is done.</summary>
        public List<byte> Held { get; } = [];

        public int Remaining { get; set; }

        public bool Started { get; set; }
    }
}
