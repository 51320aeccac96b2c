namespace EmgHil.Recordings.Writing;

/// <summary>Where a recording's bytes go: to a file that appears when it is whole or, if crash-safe, straight to the file itself.</summary>
internal sealed class Destination(Stream stream, string path, OutputFile? whole = null) : IDisposable
{
    private long _length;

    public Stream Stream => stream;

    public static Destination Open(string path, WriteOptions options)
    {
        OutputFile.RefuseInputs(path, options.Inputs);
        if (!options.Overwrite && File.Exists(path))
        {
            throw new IOException($"{path}: this file exists already. Choose another name, or remove it first.");
        }

        if (!options.CrashSafe)
        {
            var file = OutputFile.Create(path, options.Inputs);
            return new Destination(file.Stream, path, file);
        }

        return OutputFile.Explained(path, () =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            FileMode mode = options.Overwrite ? FileMode.Create : FileMode.CreateNew;
            return new Destination(new FileStream(path, mode, FileAccess.Write, FileShare.Read, bufferSize: 0), path);
        });
    }

    /// <summary>Adds whole rows or records. If the disk takes only some of the bytes, they are taken off again.</summary>
    public void Append(ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
            _length += bytes.Length;
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The second is how .NET reports a file too large for its file system.
            if (whole is null && stream.CanSeek && stream.Length > _length)
            {
                stream.SetLength(_length);
            }

            string kept = whole is null ? "What came before is kept" : "Nothing was written";
            throw new IOException(
                $"{path}: writing failed ({error.Message.TrimEnd('.')}). {kept}. Free some space, or write elsewhere.",
                error
            );
        }
    }

    /// <summary>Changes bytes that were written before.</summary>
    public void Patch(long offset, ReadOnlySpan<byte> bytes)
    {
        stream.Position = offset;
        stream.Write(bytes);
        stream.Position = _length;
    }

    public void Commit()
    {
        whole?.Commit();
        Dispose();
    }

    public void Dispose() => ((IDisposable?)whole ?? stream).Dispose();
}
