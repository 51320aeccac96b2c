namespace EmgHil.Recordings;

/// <summary>Opens a user's file, and says plainly why when it cannot.</summary>
internal static class InputFile
{
    /// <summary>A stream that can seek. A pipe is first copied to a temporary file, up to <paramref name="pipeLimitBytes"/>.</summary>
    public static FileStream Open(string path, long pipeLimitBytes = 1L << 32)
    {
        FileStream file = OpenOrExplain(path);
        if (file.CanSeek)
        {
            return file;
        }

        using (file)
        {
            FileStream copy = Scratch();
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = file.Read(buffer)) > 0; )
            {
                copy.Write(buffer, 0, count);
                if (copy.Length > pipeLimitBytes)
                {
                    copy.Dispose();
                    throw Problem.In(
                        path,
                        $"more than {pipeLimitBytes >> 10} KiB came through this pipe. Save it to a file first."
                    );
                }
            }

            copy.Position = 0;
            return copy;
        }
    }

    /// <summary>A temporary file that vanishes when it is closed.</summary>
    public static FileStream Scratch() =>
        new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose
        );

    private static FileStream OpenOrExplain(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
        {
            throw new FileNotFoundException("the file's name is empty or not usable. Name a file.");
        }

        if (Directory.Exists(path))
        {
            throw new IOException($"{path}: this is a folder. Name a file in it.");
        }

        try
        {
            // A spreadsheet, or a recording under way, may hold the file open.
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0
            );
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FileNotFoundException(
                $"{path}: there is no such file. Check the name and the folder.",
                path,
                error
            );
        }
        catch (UnauthorizedAccessException error)
        {
            throw new UnauthorizedAccessException($"{path}: you may not read this file. Check its permissions.", error);
        }
    }
}
