namespace EmgHil.IntegrationTests.HilRunner.Runs;

internal sealed class DamagedResultTests
{
    [TestCase("""  "checks": [{ "name": "frames", "status": "failed", "summary": "0" }]  """, 1)]
    [TestCase("""  "checks": [{ "name": "frames", "status": "failed" }]  """, 2)]
    [TestCase("""  "checks": [{ "status": "failed", "summary": "0" }]  """, 2)]
    [TestCase("""  "checks": [{ "name": "frames", "summary": "0" }]  """, 2)]
    [TestCase("""  "error": { "message": "no board" }  """, 2)]
    [TestCase("""  "notes": [null]  """, 2)]
    [TestCase("""  "broken_rules": [null]  """, 2)]
    public void A_result_that_lacks_a_part_is_refused_and_never_passes(string part, int exitCode)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "result.json",
            $$"""{ "version": 1, "shard": { "index": 1, "count": 1, "suite": "s" }, "scenarios": [{ "name": "a", "seed": 1, "measurements": {}, {{part}} }] }"""
        );

        Outcome merged = Tool.Run("merge", path, "--out", folder.PathOf("merged"));

        Assert.That(merged.ExitCode, Is.EqualTo(exitCode), merged.Errors);
    }
}
