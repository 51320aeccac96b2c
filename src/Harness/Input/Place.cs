namespace EmgHil.Harness.Input;

/// <summary>Where a value was written: a file and line, or a flag (line 0).</summary>
internal readonly record struct Place(string File, long Line = 0)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}
