namespace EmgHil.BoardLink;

/// <summary>The stream to the board failed or ended, as when a cable is pulled.</summary>
/// <param name="cause">The stream's own failure, if it gave one.</param>
public sealed class LinkLostException(Exception? cause = null)
    : BoardException(
        $"the connection to the board was lost{(cause is null ? "" : $" ({cause.Message.TrimEnd('.')})")}. Check its cable and power.",
        cause
    );
