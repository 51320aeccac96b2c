namespace EmgHil.PropertyTests.Fuzzing;

/// <summary>The valid files that the fuzzer starts from.</summary>
internal static class Seeds
{
    public static string[] Files(string pattern) =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("tests/property/Fuzzing/Seeds"), pattern)
                .Order(StringComparer.Ordinal),
        ];
}
