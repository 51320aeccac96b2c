using System.Collections.Concurrent;
using System.Text;

namespace EmgHil.Recordings;

/// <summary>A file that appears whole, on <see cref="Commit"/>, or not at all. Until then, any older file of that name is untouched.</summary>
internal sealed class OutputFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> OpenDrafts = new();

    private readonly string _target;
    private readonly string? _draft;
    private StreamWriter? _text;
    private bool _closed;

    private OutputFile(string target, string? draft)
    {
        _target = target;
        _draft = draft;
        Stream = new FileStream(
            draft ?? target,
            draft is null ? FileMode.Open : FileMode.CreateNew,
            FileAccess.Write,
            FileShare.ReadWrite | FileShare.Delete,
            1 << 16
        );
        if (draft is not null)
        {
            OpenDrafts[draft] = true;
        }
    }

    /// <summary>Takes the file's bytes.</summary>
    public Stream Stream { get; }

    /// <summary>Takes the file's text: UTF-8 with no byte-order mark, and line feeds.</summary>
    public TextWriter Text =>
        _text ??= new StreamWriter(Stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true) { NewLine = "\n" };

    /// <summary>Starts a file, and makes its folder if need be.</summary>
    /// <param name="path">Where the file will appear.</param>
    /// <param name="inputs">Files that are being read, and so must not be replaced.</param>
    /// <exception cref="IOException">The path is a folder or one of the inputs, or cannot be written.</exception>
    public static OutputFile Create(string path, params IEnumerable<string> inputs)
    {
        RefuseInputs(path, inputs);
        return Explained(path, () =>
        {
            // Renaming over a device such as /dev/null or /dev/stdout would destroy it.
            if (IsDevice(path))
            {
                return new OutputFile(path, null);
            }

            string target = Resolve(path);
            string folder = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
            return new OutputFile(target, Path.Combine(folder, $".{Path.GetRandomFileName()}.partial"));
        });
    }

    /// <summary>Writes a text file whole or not at all.</summary>
    public static void WriteAllText(string path, string text, params IEnumerable<string> inputs)
    {
        using OutputFile file = Create(path, inputs);
        file.Text.Write(text);
        file.Commit();
    }

    /// <summary>For a process that is about to end with no unwinding: removes every file that is not yet committed.</summary>
    public static void DiscardAllDrafts()
    {
        foreach (string draft in OpenDrafts.Keys.Where(File.Exists))
        {
            File.Delete(draft);
        }
    }

    /// <summary>Puts the finished file in its place.</summary>
    public void Commit()
    {
        ObjectDisposedException.ThrowIf(_closed, this);
        _text?.Flush();
        Stream.Dispose();
        if (_draft is not null)
        {
            if (!OperatingSystem.IsWindows() && File.Exists(_target))
            {
                File.SetUnixFileMode(_draft, File.GetUnixFileMode(_target));
            }

            File.Move(_draft, _target, overwrite: true);
            OpenDrafts.TryRemove(_draft, out _);
        }

        _closed = true;
    }

    /// <summary>Discards the file, unless it was committed.</summary>
    public void Dispose()
    {
        if (_closed)
        {
            return;
        }

        _closed = true;
        try
        {
            Stream.Dispose();
        }
        catch (IOException)
        {
            // The disk is full, and these bytes are being thrown away.
        }

        if (_draft is not null)
        {
            File.Delete(_draft);
            OpenDrafts.TryRemove(_draft, out _);
        }
    }

    /// <summary>Refuses a path that cannot be an output: no name, a folder, or one of the inputs under any name.</summary>
    internal static void RefuseInputs(string path, IEnumerable<string> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0'))
        {
            throw new IOException("the output's name is empty or not usable. Name a file.");
        }

        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new IOException($"{path}: this is a folder. Name a file to write.");
        }

        StringComparer names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        if (File.Exists(path) && !IsDevice(path) && inputs.Select(Resolve).Contains(Resolve(path), names))
        {
            throw new IOException($"{path}: this file is also an input, and would be lost. Write to another name.");
        }
    }

    internal static T Explained<T>(string path, Func<T> open)
    {
        try
        {
            return open();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause =
                error is UnauthorizedAccessException
                    ? "you may not write there"
                    : $"it cannot be written ({error.Message.TrimEnd('.')})";
            throw new IOException($"{path}: {cause}. Choose another place.", error);
        }
    }

    internal static bool IsDevice(string path) =>
        Path.GetFullPath(path) is var full
        && (Path.GetDirectoryName(full) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd");

    // Follows links in every part of the path.
    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        if (file.LinkTarget is not null)
        {
            file = new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        }

        return file.DirectoryName is { } folder ? Path.Combine(Resolve(folder), file.Name) : file.FullName;
    }
}
