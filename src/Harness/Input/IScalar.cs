namespace EmgHil.Harness.Input;

/// <summary>A value that users write as one piece of text, in a scenario or after a flag.</summary>
internal interface IScalar<TSelf>
    where TSelf : IScalar<TSelf>
{
    /// <exception cref="InputException">The text is not such a value.</exception>
    static abstract TSelf Parse(string text, Place place);
}

/// <summary>A name that can only be checked later, and so remembers where it was written.</summary>
internal sealed record Word(string Text, Place Place) : IScalar<Word>
{
    public static Word Parse(string text, Place place) => new(text, place);

    public override string ToString() => Text;
}

/// <summary>A path, which in a scenario is relative to the scenario's file.</summary>
internal sealed record FilePath(string Path, Place Place) : IScalar<FilePath>
{
    public static FilePath Parse(string text, Place place)
    {
        if (text.Length == 0 || text.Contains('\0'))
        {
            throw new InputException(place, "this is not a path. Name a file or folder.");
        }

        // Scenarios written on Windows run on Linux CI.
        string folder = place.Line > 0 ? System.IO.Path.GetDirectoryName(place.File) ?? "" : "";
        return new(System.IO.Path.Combine(folder, place.Line > 0 ? text.Replace('\\', '/') : text), place);
    }

    public override string ToString() => Path;
}
