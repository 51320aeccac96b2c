using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;

namespace EmgHil.FirmwareHost.Building;

/// <summary>Files and folders named by a hash of all that went into them. Each appears whole, by a rename, so runs may share the cache.</summary>
internal sealed class BuildCache(string root)
{
    private static readonly TimeSpan KeptUnusedFor = TimeSpan.FromDays(14);
    private static readonly ConcurrentDictionary<string, Lock> Locks = new();

    public static BuildCache OfUser { get; } = new(FindWritableRoot());

    public string Root => root;

    /// <summary>The path of the entry. If it is not there, <paramref name="make"/> creates it at the path that it is given.</summary>
    public string GetOrMake(string kind, IEnumerable<string> ingredients, Action<string> make)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (string ingredient in ingredients)
        {
            hash.AppendData(Encoding.UTF8.GetBytes($"{ingredient.Length}:{ingredient}"));
        }

        string path = Path.Combine(root, $"{Convert.ToHexStringLower(hash.GetHashAndReset())[..32]}.{kind}");
        lock (Locks.GetOrAdd(path, _ => new Lock()))
        {
            if (Path.Exists(path))
            {
                Entry(path).LastWriteTimeUtc = DateTime.UtcNow;
            }
            else
            {
                Add(path, make);
            }
        }

        return path;
    }

    public void RemoveUnused()
    {
        foreach (
            FileSystemInfo entry in new DirectoryInfo(root)
                .EnumerateFileSystemInfos()
                .Where(e => DateTime.UtcNow - e.LastWriteTimeUtc > KeptUnusedFor)
        )
        {
            Remove(entry.FullName);
        }
    }

    private static void Add(string path, Action<string> make)
    {
        string draft = $"{path}.{Guid.NewGuid():N}.draft";
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        try
        {
            make(draft);
            Directory.Move(draft, path);
        }
        catch (IOException) when (Path.Exists(path))
        {
            // Another run made the same thing first.
        }
        finally
        {
            Remove(draft);
        }
    }

    private static FileSystemInfo Entry(string path) =>
        Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);

    private static void Remove(string path)
    {
        try
        {
            if (Directory.Exists(path))
            {
                Directory.Delete(path, recursive: true);
            }
            else
            {
                File.Delete(path);
            }
        }
        catch (IOException)
        {
            // Another run is removing it.
        }
    }

    private static string FindWritableRoot()
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string? folder = Variable("EMGHIL_CACHE")
            ?? (Variable("XDG_CACHE_HOME") ?? (home.Length > 0 ? Path.Combine(home, ".cache") : null)) switch
            {
                null => null,
                string caches => Path.Combine(caches, "emghil"),
            };
        if (folder is not null && IsWritable(folder = Path.GetFullPath(Path.Combine(folder, "firmware-v1"))))
        {
            return folder;
        }

        // As in a container with no home: build afresh, somewhere private.
        string temporary = Directory.CreateTempSubdirectory("emghil-").FullName;
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Remove(temporary);
        return temporary;
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static bool IsWritable(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, $"{Guid.NewGuid():N}.draft"), 1, FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
