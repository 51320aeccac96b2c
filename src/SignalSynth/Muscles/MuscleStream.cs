using System.Runtime.CompilerServices;
using EmgHil.SignalSynth.Movement;
using EmgHil.SignalSynth.Streams;

namespace EmgHil.SignalSynth.Muscles;

/// <summary>The clean surface EMG of every channel.</summary>
internal sealed class MuscleStream(Montage montage, Drive drive, SynthSettings settings, Seeds seeds)
    : FrameStream(Tick.FrameRateHz, settings.Muscles.Count, Tick.FlatShare)
{
    private readonly MotorUnitPool[] _pools =
    [
        .. montage.Muscles.Select(muscle => new MotorUnitPool(
            muscle,
            Anatomy.OfSubject(muscle, settings, seeds),
            seeds,
            settings.Model
        )),
    ];
    private readonly CommonDrive[]? _commonDrives =
        settings.Model == 1 ? null : [.. montage.Muscles.Select(muscle => new CommonDrive(muscle, seeds))];
    private readonly float[] _mix = new float[Tick.Frames];
    private long _tick;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Next(Span<double> frames, int stride)
    {
        DriveState now = drive.At(_tick),
            next = drive.At(++_tick);
        for (int muscle = 0; muscle < _pools.Length; muscle++)
        {
            double asked = (now.Activation[muscle] + next.Activation[muscle]) / 2;
            _pools[muscle]
                .Fire(_commonDrives is null ? asked : _commonDrives[muscle].Of(asked, _tick - 1), now.Fatigue[muscle]);
        }

        Span<float> mix = _mix;
        for (int channel = 0; channel < Columns; channel++)
        {
            mix.Clear();
            foreach ((int muscle, float share) in montage.Pickups[channel])
            {
                ActionPotential.AddScaled(_pools[muscle].Signal, share, mix);
            }

            for (int i = 0; i < mix.Length; i++)
            {
                frames[(i * stride) + channel] = mix[i];
            }
        }
    }
}
