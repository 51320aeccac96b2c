using EmgHil.BoardLink.Host;

namespace EmgHil.Harness.Boards.Audit;

/// <summary>Tells whether a frame that the host decoded is a certain conversion, as finely as the wire carries its values.</summary>
internal sealed class FrameMatcher(ConversionLog log, BoardClient client)
{
    /// <summary>How far a board's scale may be off, as by a rounded constant.</summary>
    public const double ScaleTolerance = 0.001;

    private const int HighestCode = (1 << 23) - 1;

    /// <summary>The error of a few operations on 32-bit floats.</summary>
    private const double FloatError = 5e-7;

    private readonly bool _isExact = client.Abilities.CarriesExactCodes;
    private readonly bool _comparesStatus = client.Abilities.HasStatus;
    private readonly double[] _hostMicrovolts =
    [
        .. client.Format.Channels.Select(channel => channel.MicrovoltsPerCode),
    ];
    private readonly bool[] _isUnused = [.. client.Format.Channels.Select(channel => !channel.IsActive)];
    private readonly double[] _steps = new double[client.Format.Channels.Count];
    private double[] _hostCodesPerChipCode = [];
    private ConverterSettings? _settings;

    // The one factor by which all of the board's values may be off, and the range in which it can still lie.
    private double _scale = 1;
    private double _leastScale = 1 - ScaleTolerance;
    private double _mostScale = 1 + ScaleTolerance;

    public int Channels { get; } = Math.Min(log.Channels, client.Format.Channels.Count);

    /// <summary>The least difference of codes that the wire shows; 0 where it carries the chip's own.</summary>
    public double StepCodes { get; private set; }

    /// <summary>The same for the first channel alone.</summary>
    public double FirstStepCodes => _steps[0];

    /// <summary>Text shows how many digits it has only as it comes.</summary>
    public void NoteDigits()
    {
        if (_isExact || client.CodeStep == StepCodes)
        {
            return;
        }

        StepCodes = client.CodeStep;
        for (int channel = 0; channel < _steps.Length; channel++)
        {
            _steps[channel] = client.CodeStepAt(channel, 0);
        }
    }

    public bool Matches(FrameBlock block, int frame, long number) =>
        HasCodesOf(block, frame, number) && HasStatusOf(block, frame, number);

    public bool HasCodesOf(FrameBlock block, int frame, long number)
    {
        if (!log.Holds(number))
        {
            return false;
        }

        ReadOnlySpan<int> decoded = block.CodesOf(frame)[..Channels];
        ReadOnlySpan<int> produced = log.Codes(number)[..Channels];
        if (_isExact)
        {
            return decoded.SequenceEqual(produced);
        }

        double[] factors = FactorsOf(number);
        for (int channel = 0; channel < decoded.Length; channel++)
        {
            if (
                !IsNear(channel, decoded[channel], produced[channel] * factors[channel])
                && !(
                    _isUnused[channel]
                    && client.Rescales
                    && IsNear(channel, decoded[channel], produced[channel] * FactorOfFirstFor(channel))
                )
            )
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a conversion differs so much from the one before it that the wire cannot show them alike.</summary>
    public bool StandsOut(long number)
    {
        const int ClearSteps = 8;
        ReadOnlySpan<int> codes = log.Codes(number);
        ReadOnlySpan<int> before = log.Codes(number - 1);
        for (int channel = 0; channel < Channels; channel++)
        {
            if (Math.Abs(codes[channel] - before[channel]) > ClearSteps * _steps[channel])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the frame is this conversion under a scale that is still within tolerance. If so, that scale holds from now on.</summary>
    public bool TryRescale(FrameBlock block, int frame, long number)
    {
        if (!client.Rescales || !log.Holds(number) || !HasStatusOf(block, frame, number))
        {
            return false;
        }

        double least = _leastScale;
        double most = _mostScale;
        double[] factors = FactorsOf(number);
        for (int channel = 0; channel < Channels && least <= most; channel++)
        {
            int decoded = block.CodesOf(frame)[channel];
            double expected = InRange(log.Codes(number)[channel] * factors[channel]);
            double room = client.CodeStepAt(channel, decoded) + SlackAt(expected);
            if (expected == 0)
            {
                most = Math.Abs((double)decoded) <= room ? most : 0;
                continue;
            }

            least = Math.Max(least, (decoded / expected) - (room / Math.Abs(expected)));
            most = Math.Min(most, (decoded / expected) + (room / Math.Abs(expected)));
        }

        if (least > most)
        {
            return false;
        }

        _leastScale = least;
        _mostScale = most;
        _scale = (least + most) / 2;
        return true;
    }

    /// <summary>A conversion's status word, then its codes as the host should have them.</summary>
    public int[] FrameAt(long number)
    {
        int[] frame = [log.Status(number)[0], .. log.Codes(number)];
        for (int channel = 0; channel < Channels && !_isExact; channel++)
        {
            frame[channel + 1] = (int)Math.Round(InRange(frame[channel + 1] * FactorsOf(number)[channel] * _scale));
        }

        return frame;
    }

    private static double InRange(double code) => Math.Clamp(code, ~HighestCode, HighestCode);

    // The host rounds to whole codes.
    private static double SlackAt(double code) => 0.5 + (Math.Abs(code) * FloatError);

    private bool IsNear(int channel, int decoded, double code)
    {
        double expected = InRange(code * _scale);
        double error = Math.Abs(decoded - expected) - SlackAt(expected);
        return error <= _steps[channel] || error <= client.CodeStepAt(channel, decoded);
    }

    // Firmware may well leave a channel that it does not use at another gain, and convert it like the rest.
    private double FactorOfFirstFor(int channel) => _settings!.Channels[0].MicrovoltsPerCode / _hostMicrovolts[channel];

    private bool HasStatusOf(FrameBlock block, int frame, long number)
    {
        for (int chip = 0; _comparesStatus && chip < Math.Min(log.Chips, block.Format.Parts.Count); chip++)
        {
            if (block.StatusOf(frame, chip).Bits != log.Status(number)[chip])
            {
                return false;
            }
        }

        return true;
    }

    private double[] FactorsOf(long number)
    {
        if (!ReferenceEquals(_settings, log.Stamp(number).Settings))
        {
            _settings = log.Stamp(number).Settings;
            _hostCodesPerChipCode =
            [
                .. _settings.Channels.Zip(_hostMicrovolts, (chip, host) =>
                    client.Rescales ? chip.MicrovoltsPerCode / host : 1
                ),
            ];
        }

        return _hostCodesPerChipCode;
    }
}
