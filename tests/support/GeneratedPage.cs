namespace EmgHil.TestSupport;

/// <summary>Keeps a page of the manual that is made from a table in the code equal to that table.</summary>
internal static class GeneratedPage
{
    /// <summary>Everything after this line of a page is generated.</summary>
    private const string Marker =
        "<!-- The rest is generated. To update it, run the tests with EMGHIL_APPROVE=1. -->\n";

    public static void Check(string relativePath, string generated)
    {
        string path = Repository.PathOf(relativePath),
            page = File.ReadAllText(path).ReplaceLineEndings("\n");
        string expected = $"{page.Split(Marker)[0]}{Marker}\n{generated.ReplaceLineEndings("\n").TrimEnd()}\n";
        if (Environment.GetEnvironmentVariable("EMGHIL_APPROVE") == "1")
        {
            File.WriteAllText(path, page = expected);
        }

        Assert.That(
            page,
            Is.EqualTo(expected),
            $"{relativePath} is out of date. Run this test with EMGHIL_APPROVE=1, and review the difference."
        );
    }
}
