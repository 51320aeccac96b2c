using System.ComponentModel;
using System.Diagnostics;
using EmgHil.Harness.Scenarios;
using EmgHil.Recordings;

namespace EmgHil.Harness.Boards.Generators;

/// <summary>Writes the stimulus as a WAV file, and has a program or a person play it.</summary>
internal sealed class SoundCard : IGenerator
{
    public const int SampleRateHz = 48_000;
    public const string FileName = "stimulus.wav";

    private readonly GeneratorSection _section;
    private readonly Action<string> _ask;
    private readonly string _path;
    private Process? _player;

    public SoundCard(GeneratorSection section, Stimulus stimulus, RunOptions options)
    {
        _section = section;
        _ask = options.Surroundings.Ask;
        _path = Path.GetFullPath(Path.Combine(options.Folder, FileName));
        stimulus.RequirePeakWithin(section.SoundCard!.Value.Volts);
        WriteWav(stimulus.Render(section.SoundCard.Value.Microvolts / section.Attenuation));
    }

    public TimeSpan StartTimeout => TimeSpan.FromSeconds(_section.Play.Count > 0 ? 10 : 60);

    public void Play()
    {
        if (_section.Play.Count == 0)
        {
            _ask($"Play {_path} now, once. It must begin within {StartTimeout.TotalSeconds} s.");
            return;
        }

        try
        {
            // Its output must not mix with the results.
            _player = Process.Start(
                new ProcessStartInfo(_section.Play[0], [.. _section.Play.Skip(1), _path])
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                }
            )!;
            _player.BeginOutputReadLine();
        }
        catch (Win32Exception error)
        {
            throw _section.Error(
                nameof(_section.Play),
                $"'{_section.Play[0]}' cannot be run ({new Win32Exception(error.NativeErrorCode).Message}). Install it, or name another player."
            );
        }
    }

    public void RequireWorking()
    {
        if (_player is { HasExited: true, ExitCode: not 0 })
        {
            throw new GeneratorException(
                $"the player '{_section.Play[0]}' ended with exit code {_player.ExitCode}. Try it by hand on {_path}."
            );
        }
    }

    public void Dispose()
    {
        _player?.Kill(entireProcessTree: true);
        _player?.Dispose();
        _player = null;
    }

    private void WriteWav(short[][] outputs)
    {
        const short Pcm = 1,
            Bits = 16;
        int frameBytes = outputs.Length * sizeof(short),
            dataBytes = frameBytes * outputs[0].Length;
        using var file = OutputFile.Create(_path);
        var writer = new BinaryWriter(new BufferedStream(file.Stream));
        writer.Write("RIFF"u8);
        writer.Write(36 + dataBytes);
        writer.Write("WAVEfmt "u8);
        writer.Write(16);
        writer.Write(Pcm);
        writer.Write((short)outputs.Length);
        writer.Write(SampleRateHz);
        writer.Write(SampleRateHz * frameBytes);
        writer.Write((short)frameBytes);
        writer.Write(Bits);
        writer.Write("data"u8);
        writer.Write(dataBytes);
        for (int i = 0; i < outputs[0].Length; i++)
        {
            foreach (short[] output in outputs)
            {
                writer.Write(output[i]);
            }
        }

        writer.Flush();
        file.Commit();
    }
}
