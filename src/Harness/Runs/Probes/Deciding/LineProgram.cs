using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;

namespace EmgHil.Harness.Runs.Probes.Deciding;

/// <summary>The user's program broke the protocol. The message follows its name.</summary>
internal sealed class ProgramException(string message) : Exception(message);

/// <summary>A user's program that answers each line with one line. Whatever it does, no call here waits for ever, and memory is bounded.</summary>
internal sealed class LineProgram : IDisposable
{
    private const int LongestAnswer = 1 << 16;
    private const int LogCharacters = 4000;
    private const int LogLines = 20;
    private const int SignalExitCodes = 128;

    // Its pipes close a moment before its exit code and the last of its log are there.
    private static readonly TimeSpan ExitGrace = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly CancellationToken _cancellation;
    private readonly BlockingCollection<byte[]> _questions = [];
    private readonly BlockingCollection<string> _answers = [];
    private readonly StringBuilder _log = new();
    private readonly Thread _logReader;

    /// <exception cref="InputException">There is no such program, or it may not be run.</exception>
    public LineProgram(IReadOnlyList<Word> command, string folder, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        _process = Start(command, Path.GetFullPath(folder));
        InBackground(WriteQuestions);
        InBackground(ReadAnswers);
        _logReader = InBackground(ReadLog);
    }

    /// <exception cref="ProgramException">No answer came.</exception>
    public string Ask(byte[] line, TimeSpan timeout)
    {
        _questions.Add(line, CancellationToken.None);
        if (_answers.TryTake(out string? answer, (int)timeout.TotalMilliseconds, _cancellation))
        {
            return answer.Length <= LongestAnswer
                ? answer
                : throw new ProgramException($"wrote a line of more than {LongestAnswer} characters");
        }

        if (_process.WaitForExit(_answers.IsCompleted ? ExitGrace : TimeSpan.Zero))
        {
            throw new ProgramException($"{DescribeExit()} without an answer");
        }

        throw new ProgramException(
            _answers.IsCompleted
                ? "closed its standard output"
                : $"gave no answer within {Unit.Seconds.Format(timeout.TotalSeconds)} (it must end each answer with a line feed, and flush it; "
                    + "if it needs longer, raise 'timeout' under 'classify')"
        );
    }

    /// <summary>Closes its input, and waits for it to end.</summary>
    /// <exception cref="ProgramException">It did not end well.</exception>
    public void End(TimeSpan timeout)
    {
        _questions.CompleteAdding();
        if (_answers.TryTake(out string? extra, (int)timeout.TotalMilliseconds, _cancellation))
        {
            throw new ProgramException(
                $"wrote more lines than it was given, such as {Quote(extra)} (it must answer each line with exactly one, and log to standard error)"
            );
        }

        if (!_process.WaitForExit(_answers.IsCompleted ? timeout : TimeSpan.Zero))
        {
            throw new ProgramException($"was still running after {Unit.Seconds.Format(timeout.TotalSeconds)}");
        }

        if (_process.ExitCode != 0)
        {
            throw new ProgramException(DescribeExit());
        }
    }

    public static string Quote(string text)
    {
        const int Longest = 80;
        string shown = text.Length > Longest ? $"{text[..Longest]}..." : text;
        return $"'{PlainText.Of(shown)}'";
    }

    /// <summary>Stops the program, and gives the last lines of its standard error.</summary>
    public IReadOnlyList<string> StopAndTakeLog()
    {
        Kill();
        _logReader.Join(ExitGrace);
        lock (_log)
        {
            string[] lines = _log.ToString().Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries);
            return [.. lines.TakeLast(LogLines).Select(PlainText.Of)];
        }
    }

    public void Dispose()
    {
        _questions.CompleteAdding();
        Kill();
        _process.Dispose();
    }

    private static Process Start(IReadOnlyList<Word> command, string folder)
    {
        string name = command[0].Text;
        bool isPath = name.AsSpan().ContainsAny('/', '\\');
        var start = new ProcessStartInfo(
            isPath ? Path.Combine(folder, name.Replace('\\', '/')) : name,
            command.Skip(1).Select(word => word.Text)
        )
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string fix = "Check its name, and that it is installed and executable.";
            if (name.Contains(' '))
            {
                fix = "No shell reads the command, so write each word apart, like [python3, decide.py].";
            }
            else if (!isPath && File.Exists(Path.Combine(folder, name)))
            {
                fix = $"For the file beside the scenario, write ./{name}.";
            }

            string cause = new Win32Exception(error.NativeErrorCode).Message.TrimEnd('.');
            throw new InputException(command[0].Place, $"{Quote(name)} cannot be run: {cause}. {fix}");
        }
    }

    private static Thread InBackground(Action work)
    {
        var thread = new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception error) when (error is IOException or InvalidOperationException)
            {
                // The program has gone. Whoever waits for its answer finds that out.
            }
        })
        {
            IsBackground = true,
            Name = "pipeline program",
        };
        thread.Start();
        return thread;
    }

    private void Kill()
    {
        try
        {
            _process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception or AggregateException)
        {
            // It ended by itself meanwhile.
        }
    }

    private string DescribeExit() =>
        _process.ExitCode > SignalExitCodes && !OperatingSystem.IsWindows()
            ? $"ended with exit code {_process.ExitCode} (signal {_process.ExitCode - SignalExitCodes})"
            : $"ended with exit code {_process.ExitCode}";

    // A program that does not read would block the write.
    private void WriteQuestions()
    {
        using Stream input = _process.StandardInput.BaseStream;
        foreach (byte[] line in _questions.GetConsumingEnumerable(CancellationToken.None))
        {
            input.Write(line);
            input.Flush();
        }
    }

    private void ReadAnswers()
    {
        const int MostWaiting = 100;
        try
        {
            var line = new StringBuilder();
            StreamReader output = _process.StandardOutput;
            for (int letter = output.Read(); letter >= 0 && _answers.Count < MostWaiting; letter = output.Read())
            {
                if (letter == '\n' || line.Append((char)letter).Length > LongestAnswer)
                {
                    _answers.Add(line.ToString(), CancellationToken.None);
                    line.Clear();
                }
            }

            if (line.Length > 0)
            {
                _answers.Add(line.ToString(), CancellationToken.None);
            }
        }
        finally
        {
            _answers.CompleteAdding();
        }
    }

    private void ReadLog()
    {
        char[] block = new char[LogCharacters];
        StreamReader errors = _process.StandardError;
        for (int count = errors.Read(block); count > 0; count = errors.Read(block))
        {
            lock (_log)
            {
                _log.Append(block, 0, count).Remove(0, Math.Max(0, _log.Length - LogCharacters));
            }
        }
    }
}
