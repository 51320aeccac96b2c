using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using System.Text.Json;
using EmgHil.Recordings;
using EmgHil.Recordings.Writing;

namespace EmgHil.Harness.Procedures.Recorder;

/// <summary>Writes a <see cref="WireLog"/>. No file is touched before the stream starts, so a board that cannot be set up replaces nothing.</summary>
internal sealed class WireLogWriter(string path, WriteOptions options) : IDisposable
{
    private readonly ArrayBufferWriter<byte> _held = new();
    private Destination? _file;
    private TimeSpan _savedAt;
    private bool _isSound;

    public void Start(StreamHeader header, TimeSpan now)
    {
        _file = Destination.Open(path, options with { CrashSafe = true });
        _file.Append(
            Encoding.UTF8.GetBytes(
                $"{WireLog.Signature}{WireLog.Version}\n{JsonSerializer.Serialize(header, WireLog.Json)}\n"
            )
        );
        Add(WireEntry.Start, now, []);
        Save();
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

    /// <summary>Not done within a read, where a full disk would be taken for a lost link.</summary>
    public void SaveIfDue(TimeSpan now)
    {
        if ((now - _savedAt).TotalSeconds >= RecordingPlan.HeldSeconds)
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
        _file!.Append(_held.WrittenSpan);
        _held.ResetWrittenCount();
        _isSound = true;
    }
}
