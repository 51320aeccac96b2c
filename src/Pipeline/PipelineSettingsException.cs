namespace EmgHil.Pipeline;

/// <summary>A setting that cannot be used. The message is fit to show to a user.</summary>
/// <param name="setting">The name of the property of <see cref="PipelineSettings"/> that is at fault.</param>
/// <param name="message">The cause and the fix.</param>
public sealed class PipelineSettingsException(string setting, FormattableString message)
    : ArgumentException(FormattableString.Invariant(message))
{
    /// <summary>The name of the property of <see cref="PipelineSettings"/> that is at fault.</summary>
    public string Setting => setting;
}
