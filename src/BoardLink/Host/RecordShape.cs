namespace EmgHil.BoardLink.Host;

/// <summary>How a stream is cut into packets or lines, which decides how many frames some damage costs.</summary>
/// <param name="Frames">In one record.</param>
/// <param name="Bytes">The least length of a record; 0 for lines, whose length varies.</param>
/// <param name="LostPerBreak">How many more records than were hit the host can lose while it finds its place again.</param>
internal readonly record struct RecordShape(int Frames, int Bytes, int LostPerBreak);
