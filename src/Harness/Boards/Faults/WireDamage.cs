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

/// <summary>Damages what a board sends, one job after another. Damage to bytes starts at a seeded place within the next write.</summary>
internal sealed class WireDamage(IWire onward, Random random) : IWire
{
    private readonly Queue<Job> _jobs = [];
    private readonly List<byte> _damaged = [];
    private readonly List<byte> _held = [];

    /// <summary>Raised when a job has been done in full.</summary>
    public event Action? Done;

    public void DamageBytes(Damage kind, int count) =>
        _jobs.Enqueue(new Job(kind, WholePackets: false) { Remaining = count });

    public void DamagePackets(Damage kind, int count) =>
        _jobs.Enqueue(new Job(kind, WholePackets: true) { Remaining = count });

    /// <summary>Forgets the damage that is still to be done, and lets go of anything held back.</summary>
    public void Cease(long timePs)
    {
        if (_jobs.TryPeek(out Job? job) && job.Kind == Damage.Reorder)
        {
            onward.Send(CollectionsMarshal.AsSpan(_held), timePs);
        }

        _held.Clear();
        _jobs.Clear();
    }

    public void Send(ReadOnlySpan<byte> bytes, long timePs)
    {
        if (bytes.IsEmpty || !_jobs.TryPeek(out Job? job))
        {
            onward.Send(bytes, timePs);
            return;
        }

        _damaged.Clear();
        if (job.WholePackets)
        {
            DamagePacket(job, bytes);
        }
        else
        {
            DamageBytes(job, bytes);
        }

        if (job.Remaining == 0)
        {
            _damaged.AddRange(_held);
            _held.Clear();
            _jobs.Dequeue();
            Done?.Invoke();
        }

        job.Started = true;
        onward.Send(CollectionsMarshal.AsSpan(_damaged), timePs);
    }

    private void DamageBytes(Job job, ReadOnlySpan<byte> bytes)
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
                _held.AddRange(hit);
                break;
            case Damage.Reorder:
                _held.InsertRange(0, hit);
                _held.Reverse(0, hit.Length);
                break;
        }

        job.Remaining -= count;
        _held.AddRange(bytes[(start + hit.Length)..]);
    }

    private void DamagePacket(Job job, ReadOnlySpan<byte> packet)
    {
        if (job.Kind == Damage.Reorder && !job.Started)
        {
            _held.AddRange(packet);
            return;
        }

        job.Remaining--;
        if (job.Kind == Damage.Insert)
        {
            // A forgery that starts like a real packet is the hardest kind to refuse.
            int header = Math.Min(4, packet.Length / 2);
            _damaged.AddRange(packet[..header]);
            AddNoise(packet.Length - header);
        }

        if (job.Kind != Damage.Drop)
        {
            _damaged.AddRange(packet);
        }

        if (job.Kind == Damage.Repeat)
        {
            _damaged.AddRange(packet);
        }

        if (job.Kind == Damage.Flip)
        {
            int index = random.Next(packet.Length);
            _damaged[index] = Flipped(_damaged[index]);
        }
    }

    private byte Flipped(byte value) => (byte)(value ^ (1 << random.Next(8)));

    private void AddNoise(int count)
    {
        for (int i = 0; i < count; i++)
        {
            _damaged.Add((byte)random.Next(256));
        }
    }

    private sealed record Job(Damage Kind, bool WholePackets)
    {
        public int Remaining { get; set; }

        public bool Started { get; set; }
    }
}
