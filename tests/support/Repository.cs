namespace EmgHil.TestSupport;

/// <summary>Finds files of the checkout, and the larger data sets that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relativePath) => Path.GetFullPath(Path.Combine(Root, relativePath));

    /// <summary>A recording that is too large, or not licensed, to ship. Skips the test when it is absent.</summary>
    public static string OptionalData(string relativePath)
    {
        string folder = Environment.GetEnvironmentVariable("EMGHIL_DATA") ?? PathOf("../shared/data");
        string path = Path.Combine(folder, relativePath);
        if (!Path.Exists(path))
        {
            Assert.Ignore(
                $"{relativePath} is not shipped with the project; set EMGHIL_DATA to a folder that holds it."
            );
        }

        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "EmgHil.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
