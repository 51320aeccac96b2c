namespace EmgHil.Harness.Results;

internal static class PlainText
{
    /// <summary>Replaces control characters, so that a user's text cannot move the cursor or forge a line.</summary>
    public static string Of(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));
}
