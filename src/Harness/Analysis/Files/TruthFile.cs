using EmgHil.Recordings;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>Writes what really happened as CSV, a row for each sample.</summary>
internal sealed class TruthFile : IDisposable
{
    private readonly OutputFile _file;
    private readonly double _rateHz;
    private readonly string[] _activities;

    public TruthFile(string path, SignalSource source, IEnumerable<string> inputs)
    {
        _file = OutputFile.Create(path, inputs);
        _rateHz = source.SampleRateHz;
        _activities = [.. source.Steps.Select(step => CsvCell.Text(step.Activity.Name))];
        string[] suffixes = ["activation", "fatigue", "clean_uV"];
        IEnumerable<string> columns = suffixes.SelectMany(suffix =>
            source.ChannelNames.Select(name => CsvCell.Text($"{name}_{suffix}"))
        );
        _file.Text.WriteLine($"time_s,activity,gait_phase,{string.Join(',', columns)}");
    }

    public void Write(SignalBlock block)
    {
        for (int i = 0; i < block.Length; i++)
        {
            WriteNumber((block.StartSample + i) / _rateHz);
            _file.Text.Write(',');
            _file.Text.Write(block.Step[i] < 0 ? "" : _activities[block.Step[i]]);

            // Rounding down keeps the phase below 1.
            WriteCell(Math.Round(block.GaitPhase[i], 5, MidpointRounding.ToZero));
            for (int channel = 0; channel < block.ChannelCount; channel++)
            {
                WriteCell(Math.Round(block.Activation(channel)[i], 5));
            }

            for (int channel = 0; channel < block.ChannelCount; channel++)
            {
                WriteCell(Math.Round(block.Fatigue(channel)[i], 5));
            }

            for (int channel = 0; channel < block.ChannelCount; channel++)
            {
                WriteCell(Math.Round(block.CleanMicrovolts(channel)[i], SignalFile.Decimals));
            }

            _file.Text.WriteLine();
        }
    }

    public void Complete() => _file.Commit();

    public void Dispose() => _file.Dispose();

    private void WriteCell(double value)
    {
        _file.Text.Write(',');
        WriteNumber(value);
    }

    private void WriteNumber(double value)
    {
        Span<char> text = stackalloc char[32];
        (value + 0.0).TryFormat(text, out int length);
        _file.Text.Write(text[..length]);
    }
}
