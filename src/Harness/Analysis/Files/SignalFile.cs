using EmgHil.Recordings;
using EmgHil.SignalSynth;

namespace EmgHil.Harness.Analysis.Files;

/// <summary>Saves a signal as it is at the electrodes.</summary>
internal static class SignalFile
{
    /// <summary>A nanovolt is well below the chip's smallest step.</summary>
    public const int Decimals = 3;

    private const int BlockSamples = 1024;

    public static void Write(
        SignalSource source,
        string path,
        string? truthPath,
        WriteOptions options,
        IProgress<double> progress
    )
    {
        int channels = source.ChannelNames.Count;
        using RecordingWriter writer = RecordingWriter.Create(
            path,
            source.ChannelNames,
            source.SampleRateHz,
            options with
            {
                Decimals = Decimals,
            }
        );
        using TruthFile? truth = truthPath is null ? null : new TruthFile(truthPath, source, options.Inputs);
        var block = new SignalBlock(channels, BlockSamples);
        double[] column = new double[BlockSamples],
            frames = new double[BlockSamples * channels];
        while (source.Position < source.SampleCount)
        {
            source.Read(block, (int)Math.Min(BlockSamples, source.SampleCount - source.Position));
            for (int channel = 0; channel < channels; channel++)
            {
                source.AtElectrodes(block, channel, column);
                for (int i = 0; i < block.Length; i++)
                {
                    frames[(i * channels) + channel] = column[i];
                }
            }

            writer.Write(frames.AsSpan(0, block.Length * channels));
            truth?.Write(block);
            progress.Report((double)source.Position / source.SampleCount);
        }

        writer.Complete();
        truth?.Complete();
    }
}
