using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace EmgHil.Pipeline.Training;

/// <summary>Refuses bad rows, settings and stored parameters with a message that is fit for users.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool holds, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message);
        }
    }

    public static void Numbers<T>(T[] values, long count, string name)
        where T : System.Numerics.INumber<T>
    {
        That(values.Length == count, $"'{name}' has {values.Length} numbers where {count} are needed.");
        That(AllFinite<T>(values), $"'{name}' holds a number that is out of range.");
    }

    public static void Indices(int[] values, int limit, string name) =>
        That(
            values.Length > 0 && Array.TrueForAll(values, value => value >= 0 && value < limit),
            $"'{name}' must list numbers from 0 to {limit - 1}."
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AllFinite<T>(ReadOnlySpan<T> values)
        where T : System.Numerics.INumber<T>
    {
        foreach (T value in values)
        {
            if (!T.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }
}
