namespace EmgHil.BoardLink;

/// <summary>The board or its port could not be reached, or did not answer as its protocol says. The message gives the fix.</summary>
/// <param name="message">What happened, and what to do about it.</param>
/// <param name="cause">The failure underneath, if there was one.</param>
public class BoardException(string message, Exception? cause = null) : IOException(message, cause);
