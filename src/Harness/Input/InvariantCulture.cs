using System.Globalization;

namespace EmgHil.Harness.Input;

/// <summary>
/// Makes the invariant culture current until it is disposed, also on threads and tasks that are started meanwhile.
/// Every way into the engine opens one, so that files and messages are the same under any locale.
/// </summary>
internal sealed class InvariantCulture : IDisposable
{
    private readonly CultureInfo _before = CultureInfo.CurrentCulture;

    public InvariantCulture() => CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

    public void Dispose() => CultureInfo.CurrentCulture = _before;
}
