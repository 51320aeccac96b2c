namespace EmgHil.IntegrationTests.HilRunner;

/// <summary>Compares text with golden/NAME.verified.txt. If it differs, NAME.received.txt is left beside it; rename that to approve it.</summary>
internal static class Golden
{
    public static async Task Verify(string name, string text)
    {
        var settings = new VerifyTests.VerifySettings();
        settings.DisableDiff();
        using var verifier = new VerifyTests.InnerVerifier(Repository.PathOf("golden"), name, settings);
        await verifier.Verify(text);
    }
}
