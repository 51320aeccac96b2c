using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using EmgHil.Recordings;
using EmgHil.Recordings.Writing;

namespace EmgHil.HilRunner.Recorder;

/// <summary>Writes a <see cref="WireLog"/>. No file is touched before the first save, so a board that cannot be set up replaces nothing.</summary>
internal sealed class WireLogWriter : IDisposable
{
    private readonly ArrayBufferWriter<byte> _held = new();
    private readonly Func<Destination> _open;
    private Destination? _file;
    private TimeSpan? _savedAt;
    private bool _isSound;

    public WireLogWriter(string path, RecordingRequest request, WriteOptions options)
    {
        _open = () => Destination.Open(path, options with { CrashSafe = true });
        _held.Write(Encoding.UTF8.GetBytes($"{WireLog.Signature}{WireLog.Version}\n{JsonSerializer.Serialize(request, WireLog.Json)}\n"));
    }

    public void Add(WireEntry kind, TimeSpan time, ReadOnlySpan<byte> bytes)
    {
        Span<byte> head = stackalloc byte[WireLog.EntryHeadBytes];
        head[0] = (byte)kind;
        BinaryPrimitives.WriteInt64LittleEndian(head[WireLog.TimeAt..], time.Ticks);
        BinaryPrimitives.WriteInt32LittleEndian(head[WireLog.LengthAt..], bytes.Length);
        _held.Write(head);
        _held.Write(bytes);
    }

    public void SaveIfDue(TimeSpan now)
    {
        if (_savedAt is not { } last || (now - last).TotalSeconds >= RecordingPlan.HeldSeconds)
        {
            _savedAt = now;
            Save();
        }
    }

    /// <summary>Saves the rest, unless a save has failed, which would leave a hole before it.</summary>
    public void Dispose()
    {
        using Destination? file = _file;
        if (_isSound)
        {
            Save();
        }
    }

    private void Save()
    {
        _isSound = false;
        (_file ??= _open()).Append(_held.WrittenSpan);
        _held.ResetWrittenCount();
        _isSound = true;
    }
}
