using System.Buffers;
using System.Diagnostics;
using System.Text.Json;
using EmgHil.Harness.Analysis.Learning;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Input;
using EmgHil.Harness.Results;
using EmgHil.Harness.Scenarios;
using EmgHil.Pipeline;

namespace EmgHil.Harness.Runs.Probes.Deciding;

/// <summary>The decisions of a user's program, which gets the host's samples as JSON Lines. Time stands still while it thinks.</summary>
internal sealed class ProgramDecisions : IDecisionSource, IDisposable
{
    private const int ProtocolVersion = 1;

    // The smallest code is 0.022 uV.
    private const int Decimals = 4;

    private readonly RunContext _run;
    private readonly ClassifySection _section;
    private readonly string[] _labels;
    private readonly int _blockSamples;
    private readonly int _decimals;
    private readonly List<double> _microvolts = [];
    private readonly bool[] _off;
    private readonly ArrayBufferWriter<byte> _line = new();
    private TrainingFolder? _training;
    private LineProgram? _program;
    private long _endSample;
    private long _blocks;
    private double _startSeconds;
    private double _computeSeconds;
    private double _longestComputeSeconds;

    public ProgramDecisions(RunContext run, ClassifySection section, IReadOnlyList<string> labels)
    {
        _run = run;
        _section = section;
        _labels = [.. labels];
        _off = new bool[run.ChannelNames.Count];
        _blockSamples = Math.Max(1, (int)Math.Round(section.Block.Seconds * run.RateHz));
        _decimals = Decimals + (int)Math.Max(0, Math.Log10(run.Acquisition.Signal.GainStage));
    }

    public event Action<Decision>? Decided;

    public IReadOnlyList<string> Labels => _labels;

    public double WindowSeconds => _section.Window.Seconds;

    public double StartUpSeconds => WindowSeconds;

    public SourceFailure? Failure { get; private set; }

    private int HeldSamples => _microvolts.Count / _off.Length;

    /// <summary>Writes the trials to train on, starts the program, and waits until it is ready.</summary>
    public void Start(TrainingTrials? trials)
    {
        _training = trials is null ? null : new TrainingFolder(trials);
        string folder = FilePath.Parse(".", _run.Scenario.Place).Path;
        _program = new LineProgram(_section.Command!, folder, _run.Options.Cancellation);
        Guarded("on the first line", () =>
        {
            long begun = Stopwatch.GetTimestamp();
            Ask(WriteGreeting, ClassifySection.FirstAnswerTimeouts * _section.Timeout.Seconds).Dispose();
            _startSeconds = Stopwatch.GetElapsedTime(begun).TotalSeconds;
        });
    }

    public string DescribeTiming() => $"blocks of {Unit.Seconds.Format(_blockSamples / _run.RateHz)} to the program";

    public void OnSamples(SampleBlock block)
    {
        // A block has no gap in it.
        if (block.FirstSample != _endSample)
        {
            SendBlock();
        }

        for (int frame = 0; frame < block.Count && Failure is null; frame++)
        {
            _microvolts.AddRange(block.Microvolts.Slice(frame * _off.Length, _off.Length));
            for (int channel = 0; block.HasDetached && channel < _off.Length; channel++)
            {
                _off[channel] |= block.IsDetached(frame, channel);
            }

            _endSample = block.FirstSample + frame + 1;
            if (HeldSamples == _blockSamples)
            {
                SendBlock();
            }
        }
    }

    public void OnWindow(FeatureWindow window) { }

    public void Finish(Readings readings)
    {
        SendBlock();
        Guarded("at the end of its input", () => _program!.End(TimeSpan.FromSeconds(_section.Timeout.Seconds)));
        if (Failure is not null || _blocks == 0)
        {
            readings.Missing(Measured.ComputeTime, "the program did not work through the signal");
            readings.Missing(Measured.LongestComputeTime, "the program did not work through the signal");
            return;
        }

        readings.Set(Measured.ComputeTime, _computeSeconds / _blocks);
        readings.Set(Measured.LongestComputeTime, _longestComputeSeconds);
        readings.Notes.Add(
            $"on this computer the program took {Unit.Seconds.Format(_startSeconds)} to start, and then "
                + $"{Unit.Seconds.Format(_computeSeconds / _blocks)} for each block of {Unit.Seconds.Format(_blockSamples / _run.RateHz)} "
                + $"({Unit.Seconds.Format(_longestComputeSeconds)} at most). decision_delay does not include that."
        );
    }

    public void Dispose()
    {
        _program?.Dispose();
        _training?.Dispose();
    }

    private void SendBlock()
    {
        if (HeldSamples == 0)
        {
            return;
        }

        Guarded($"on the block at {Unit.Seconds.Format((_endSample - HeldSamples) / _run.RateHz)}", () =>
        {
            long begun = Stopwatch.GetTimestamp();
            using JsonDocument answer = Ask(WriteBlock, _section.Timeout.Seconds);
            double seconds = Stopwatch.GetElapsedTime(begun).TotalSeconds;
            _computeSeconds += seconds;
            _longestComputeSeconds = Math.Max(_longestComputeSeconds, seconds);
            _blocks++;
            if (LabelOf(answer.RootElement) is { } label)
            {
                Decided?.Invoke(Decision.EndingAt(label, _endSample, WindowSeconds * _run.RateHz));
            }
        });
        _microvolts.Clear();
        Array.Clear(_off);
    }

    private void Guarded(string when, Action exchange)
    {
        if (Failure is not null)
        {
            return;
        }

        try
        {
            exchange();
        }
        catch (ProgramException error)
        {
            IReadOnlyList<string> log = _program!.StopAndTakeLog();
            string name = LineProgram.Quote(string.Join(' ', _section.Command!));
            string tail = log.Count == 0 ? "Its log is empty." : $"Its log ends:\n{string.Join('\n', log)}";
            Failure = new SourceFailure(
                $"{when}, {name} {error.Message}. {tail}",
                (_endSample - HeldSamples) / _run.RateHz
            );
        }
    }

    private JsonDocument Ask(Action<Utf8JsonWriter> writeMembers, double timeoutSeconds)
    {
        _line.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(_line))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        string answer = _program!.Ask([.. _line.WrittenSpan, (byte)'\n'], TimeSpan.FromSeconds(timeoutSeconds)).Trim();
        try
        {
            return answer.StartsWith('{') ? JsonDocument.Parse(answer) : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new ProgramException(
                $"answered {LineProgram.Quote(answer)}, which is not a JSON object (it must answer {{}} or {{\"label\": \"NAME\"}}, and log to standard error)"
            );
        }
    }

    private int? LabelOf(JsonElement answer)
    {
        if (!answer.TryGetProperty("label", out JsonElement label) || label.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        int index = label.ValueKind == JsonValueKind.String ? Array.FindIndex(_labels, label.ValueEquals) : -1;
        return index >= 0
            ? index
            : throw new ProgramException(
                $"answered the label {LineProgram.Quote(label.GetRawText())}, and the labels are {string.Join(", ", _labels)} "
                    + "(to allow others, list all under 'classify' as 'labels')"
            );
    }

    private void WriteGreeting(Utf8JsonWriter json)
    {
        json.WriteNumber("version", ProtocolVersion);
        json.WriteNumber("rate", _run.RateHz);
        foreach (
            (string key, IEnumerable<string> names) in new[] { ("channels", _run.ChannelNames), ("labels", Labels) }
        )
        {
            json.WriteStartArray(key);
            names.ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
        }

        json.WriteString("training", _training?.ManifestPath);
    }

    private void WriteBlock(Utf8JsonWriter json)
    {
        json.WriteNumber("first", _endSample - HeldSamples);
        json.WriteStartArray("uV");
        for (int frame = 0; frame < HeldSamples; frame++)
        {
            json.WriteStartArray();
            for (int channel = 0; channel < _off.Length; channel++)
            {
                json.WriteNumberValue(Math.Round(_microvolts[(frame * _off.Length) + channel], _decimals));
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
        json.WriteStartArray("off");
        Array.ForEach(_off, json.WriteBooleanValue);
        json.WriteEndArray();
    }
}
