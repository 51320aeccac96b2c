using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmgHil.FirmwareHost.Building;

namespace EmgHil.FirmwareHost.Running;

/// <summary>The firmware's process and the pipe to it. The process ends when this is disposed, or when the pipe closes because we died.</summary>
internal sealed class SketchProcess : IDisposable
{
    public const int LongestPayload = 8192;
    private const int LogCharactersKept = 2000;
    private readonly Mailboxes? _mailboxes;
    private readonly Process _process;
    private readonly Stream _input,
        _output;
    private readonly Task<string> _log;
    private readonly byte[] _inbox = new byte[1 << 16];
    private byte[] _outbox = new byte[1024];
    private int _start,
        _end;

    public SketchProcess(BuiltFirmware firmware)
        : this(firmware.Program, SetupMessage.Of(firmware), Mailboxes.TryCreate()) { }

    public SketchProcess(string program, byte[] setup, Mailboxes? mailboxes = null)
    {
        _mailboxes = mailboxes;
        var start = new ProcessStartInfo(program)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        start.Environment["EMGHIL_MAILBOXES"] = _mailboxes?.Path;
        _process = HostProgram.Start(start);
        _input = _process.StandardInput.BaseStream;
        _output = _process.StandardOutput.BaseStream;
        _log = ReadLogAsync(_process.StandardError);
        Write(setup);
    }

    /// <summary>Waits for the next message. False when the process has ended, or sends nonsense.</summary>
    public bool TryRead(out MessageHeader header, out ReadOnlySpan<byte> payload)
    {
        int headerLength = Unsafe.SizeOf<MessageHeader>();
        header = Fill(headerLength) ? MemoryMarshal.Read<MessageHeader>(_inbox.AsSpan(_start)) : default;
        payload = default;
        if (
            header.Mark != MessageHeader.Intact
            || header.Length > LongestPayload
            || !Fill(headerLength + (int)header.Length)
        )
        {
            return false;
        }

        payload = _inbox.AsSpan(_start + headerLength, (int)header.Length);
        _start += headerLength + payload.Length;
        return true;
    }

    public void Send(in Answer answer, ReadOnlySpan<byte> preview, ReadOnlySpan<byte> data)
    {
        int answerLength = Unsafe.SizeOf<Answer>(),
            length = answerLength + preview.Length + data.Length;
        _outbox = length > _outbox.Length ? new byte[length] : _outbox;
        MemoryMarshal.Write(_outbox, answer);
        preview.CopyTo(_outbox.AsSpan(answerLength));
        data.CopyTo(_outbox.AsSpan(answerLength + preview.Length));
        Write(_outbox.AsSpan(0, length));
    }

    /// <summary>Ends the process if it has not ended, and gives its exit code and the last of what it printed with printf.</summary>
    public (int ExitCode, string Log) End()
    {
        _process.Kill();
        _process.WaitForExit();
        return (_process.ExitCode, _log.Result);
    }

    public void Dispose()
    {
        End();
        _output.Dispose();
        _input.Dispose();
        _process.Dispose();
        _mailboxes?.Dispose();
    }

    private static async Task<string> ReadLogAsync(StreamReader errors)
    {
        using (errors)
        {
            string kept = "";
            char[] buffer = new char[LogCharactersKept];
            for (int count; (count = await errors.ReadAsync(buffer).ConfigureAwait(false)) > 0; )
            {
                kept += new string(buffer, 0, count);
                kept = kept[Math.Max(0, kept.Length - LogCharactersKept)..];
            }

            return kept;
        }
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        if (_mailboxes?.TrySend(bytes) == true)
        {
            return;
        }

        try
        {
            _input.Write(bytes);
        }
        catch (IOException)
        {
            // It has died, which the next read finds.
        }
    }

    private bool Fill(int length)
    {
        while (_end - _start < length)
        {
            _inbox.AsSpan(_start.._end).CopyTo(_inbox);
            _end -= _start;
            _start = 0;
            int count = Read(_inbox.AsSpan(_end));
            if (count == 0)
            {
                return false;
            }

            _end += count;
        }

        return true;
    }

    private int Read(Span<byte> room)
    {
        if (_mailboxes?.Await(room) is > 0 and int mailed)
        {
            return mailed;
        }

        int count = _output.Read(room);
        _mailboxes?.NoteReadFromPipe(count);
        return count;
    }
}
