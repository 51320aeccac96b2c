using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EmgHil.Pipeline.Features.Passes;

/// <summary>
/// Sums the columns of a matrix of bits, as on paper: adding its rows leaves the lowest digit of every sum and half as many rows of carries,
/// adding those leaves the next digit, and so on. The caller does the first round, so that the matrix itself is never stored.
/// </summary>
internal sealed class BitColumns(int rowPairs, int words)
{
    public const int WordBits = 16;

    private readonly VectorBuffer _carries = new(rowPairs + 3);
    private readonly Vector<ushort>[] _digits = new Vector<ushort>[BitOperations.Log2((uint)rowPairs) / 2 * 2 + 3];
    private readonly ushort[] _sums = new ushort[words * WordBits];

    /// <summary>Takes what <see cref="Add"/> returns for each pair of rows.</summary>
    public Span<Vector<ushort>> Carries => Rows[..rowPairs];

    /// <summary>The sum of bit b of word w is at w + b x words.</summary>
    public ReadOnlySpan<ushort> Sums => _sums;

    private Span<Vector<ushort>> Rows => MemoryMarshal.Cast<Vector<double>, Vector<ushort>>(_carries.Span);

    /// <summary>Adds two rows to a digit, and returns the carry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ushort> Add(ref Vector<ushort> digit, Vector<ushort> row, Vector<ushort> otherRow)
    {
        Vector<ushort> differ = row ^ otherRow,
            carry = Vector.ConditionalSelect(differ, digit, row);
        digit ^= differ;
        return carry;
    }

    /// <summary>Finishes the sums of one vector of words, from their lowest digit and the <see cref="Carries"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(Vector<ushort> lowestDigit, int firstWord)
    {
        Span<Vector<ushort>> rows = Rows,
            digits = _digits;
        digits[^1] = lowestDigit;
        for (int place = digits.Length - 2, count = rowPairs; place > 0; place -= 2, count = (count + 3) / 4)
        {
            rows[count] = rows[count + 1] = rows[count + 2] = default;
            (digits[place], digits[place - 1]) = TakeTwoDigits(rows[..((count + 3) / 4)]);
        }

        for (int bit = 0; bit < WordBits; bit += 2)
        {
            Vector<ushort> sums = default,
                nextSums = default;
            foreach (Vector<ushort> digit in digits)
            {
                Vector<ushort> shifted = digit >>> bit;
                sums += sums + (shifted & Vector<ushort>.One);
                nextSums += nextSums + ((shifted >>> 1) & Vector<ushort>.One);
            }

            sums.CopyTo(_sums, firstWord + bit * words);
            nextSums.CopyTo(_sums, firstWord + (bit + 1) * words);
        }
    }

    // The carries replace the first quarter of the rows that they come from.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<ushort> Lower, Vector<ushort> Higher) TakeTwoDigits(Span<Vector<ushort>> carries)
    {
        Vector<ushort> lower = default,
            higher = default;
        ref Vector<ushort> row = ref MemoryMarshal.GetReference(carries);
        foreach (ref Vector<ushort> carry in carries)
        {
            carry = Add(
                ref higher,
                Add(ref lower, row, Unsafe.Add(ref row, 1)),
                Add(ref lower, Unsafe.Add(ref row, 2), Unsafe.Add(ref row, 3))
            );
            row = ref Unsafe.Add(ref row, 4);
        }

        return (lower, higher);
    }
}
