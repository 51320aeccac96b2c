namespace EmgHil.Recordings.Binary;

/// <summary>Deals with a file that holds fewer samples than its header says.</summary>
internal static class CutOff
{
    /// <summary>The number of samples to read.</summary>
    public static long Count(long stated, long stored, string path, ReadOptions options)
    {
        if (stored >= stated)
        {
            return stated;
        }

        if (!options.AllowGaps)
        {
            throw Problem.In(
                path,
                $"the file is cut off: its header counts {stated} samples, and it holds {Math.Max(stored, 0)}. Copy it again, or use {options.Spell("allow-gaps")} to read those."
            );
        }

        options.Tell(path, $"the file is cut off: read {Math.Max(stored, 0)} samples of {stated}.");
        return Math.Max(stored, 0);
    }
}
