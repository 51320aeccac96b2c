using EmgHil.Recordings.Binary;

namespace EmgHil.Recordings.Variables;

/// <summary>Where a matrix of numbers lies in a file.</summary>
/// <param name="File">The file, or a temporary one into which it was unpacked.</param>
/// <param name="Start">The first byte.</param>
/// <param name="Format">How each number is stored.</param>
/// <param name="IsColumnMajor">Whether whole columns follow each other, as in MATLAB, or whole rows.</param>
internal sealed record StoredMatrix(BinaryFile File, long Start, NumberFormat Format, bool IsColumnMajor);

/// <summary>A named array or text. One inside a structure or a cell array is named as in MATLAB: data.emg, trials{2}.</summary>
internal sealed record Variable(string Name, long[] Sizes)
{
    public const int MostVariables = 100_000;
    public const int MostDepth = 16;

    /// <summary>Null unless it holds real numbers. It may be unpacked only when first asked for.</summary>
    public Lazy<StoredMatrix>? Numbers { get; init; }

    /// <summary>The rows of a character array.</summary>
    public string[]? Texts { get; init; }

    /// <summary>The last part of the name.</summary>
    public string Leaf => Name[(Name.LastIndexOf('.') + 1)..];

    /// <summary>All before the last part.</summary>
    public string Parent => Name[..(Name.LastIndexOf('.') + 1)];

    public bool IsMatrix => Numbers is not null && Sizes.Count(size => size != 1) <= 2 && !Sizes.Contains(0);

    /// <summary>Time runs along the longer side.</summary>
    public long Samples => Sizes.DefaultIfEmpty(1).Max();

    public long Channels => Sizes.Count(size => size != 1) == 2 ? Sizes.Where(size => size != 1).Min() : 1;

    public string Shape => string.Join(" x ", Sizes);

    public void Read(long channel, long first, Span<double> values)
    {
        (BinaryFile file, long start, NumberFormat format, bool isColumnMajor) = Numbers!.Value;
        bool timeIsDown = Sizes.FirstOrDefault(size => size != 1, 1) == Samples;
        if (timeIsDown == isColumnMajor)
        {
            file.Numbers(start + (((channel * Samples) + first) * format.Bytes), format.Bytes, format, values);
        }
        else
        {
            file.Numbers(
                start + (((first * Channels) + channel) * format.Bytes),
                Channels * format.Bytes,
                format,
                values
            );
        }
    }

    public static void CheckLimits(int count, int depth, string path)
    {
        if (count > MostVariables || depth > MostDepth)
        {
            throw Problem.In(
                path,
                $"it has over {MostVariables} variables and fields, or nests them over {MostDepth} deep. Save the signal in a file of its own."
            );
        }
    }
}
