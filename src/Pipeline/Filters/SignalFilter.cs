using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline.Filters;

/// <summary>The pipeline's band-pass and notch on their own, for a stream of interleaved frames.</summary>
public sealed class SignalFilter
{
    private readonly FilterDesign _design;
    private readonly int _channels;
    private readonly Cascade[] _cascades;
    private readonly VectorBuffer _block = new(Cascade.BlockSamples);

    /// <summary>Starts from a zero state. Only the settings' band, order and notch are used.</summary>
    /// <exception cref="PipelineSettingsException">There is no such filter at this rate.</exception>
    public SignalFilter(PipelineSettings settings, double rateHz, int channels)
    {
        SettingsRules.CheckStream(rateHz, channels);
        _design = FilterDesign.Of(settings, rateHz);
        _channels = channels;
        _cascades = [.. Enumerable.Range(0, ChannelGroup.CountFor(channels)).Select(_ => new Cascade(_design))];
    }

    /// <summary>Filters in place. Any split of the input into blocks gives the same output.</summary>
    public void Process(Span<double> frames) => Process(frames, frames);

    /// <summary>Filters into <paramref name="filtered"/>, which is as long as <paramref name="frames"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(ReadOnlySpan<double> frames, Span<double> filtered)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(filtered.Length, frames.Length);
        for (int done = 0, count = Frames.Count(frames, _channels); done < count; done += Cascade.BlockSamples)
        {
            Span<Vector<double>> block = _block.Span[..Math.Min(count - done, Cascade.BlockSamples)];
            for (int group = 0; group < _cascades.Length; group++)
            {
                if ((group + 1) * ChannelGroup.Width <= _channels && !_cascades[group].IsEmpty)
                {
                    Range elements = (done * _channels + group * ChannelGroup.Width)..(
                        (done + block.Length) * _channels
                    );
                    _cascades[group].Process(frames[elements], filtered[elements], _channels);
                    continue;
                }

                ChannelGroup.Gather(frames[(done * _channels)..], _channels, group, block);
                _cascades[group].Process(block);
                ChannelGroup.Scatter(block, _channels, group, filtered[(done * _channels)..]);
            }
        }
    }

    /// <summary>Filters a whole recording in place, forwards and then backwards, as SciPy's sosfiltfilt does. The streaming state is left alone.</summary>
    public void ProcessZeroPhase(Span<double> frames)
    {
        int count = Frames.Count(frames, _channels);
        if (count == 0)
        {
            return;
        }

        int poles = _design.Sections.Sum(section => section.A2 == 0 ? 1 : 2);
        int padding = Math.Min(3 * (poles + 1), count - 1);
        Span<Vector<double>> padded = new Vector<double>[count + 2 * padding],
            samples = padded.Slice(padding, count);
        var cascade = new Cascade(_design);
        for (int group = 0; group < _cascades.Length; group++)
        {
            ChannelGroup.Gather(frames, _channels, group, samples);
            for (int i = 1; i <= padding; i++)
            {
                padded[padding - i] = 2 * samples[0] - samples[i];
                padded[padding + count - 1 + i] = 2 * samples[^1] - samples[^(1 + i)];
            }

            for (int direction = 0; direction < 2; direction++)
            {
                cascade.Reset(padded[0]);
                cascade.Process(padded);
                padded.Reverse();
            }

            ChannelGroup.Scatter(samples, _channels, group, frames);
        }
    }

    /// <summary>Returns to the zero state.</summary>
    public void Reset()
    {
        foreach (Cascade cascade in _cascades)
        {
            cascade.Reset();
        }
    }
}
