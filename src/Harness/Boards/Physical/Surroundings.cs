using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Physical;

/// <summary>The world outside the program: ports, the clock, and the person at the bench. Tests put a simulated one in its place.</summary>
/// <param name="Open">Opens a port at a baud rate.</param>
/// <param name="Time">The clock that the ports' timeouts follow.</param>
/// <param name="Wait">Lets that clock run.</param>
/// <param name="Ask">Asks the person to do something now.</param>
internal sealed record Surroundings(
    Func<PortName, int, Stream> Open,
    TimeProvider Time,
    Action<TimeSpan> Wait,
    Action<string> Ask
)
{
    public static Surroundings Real { get; } = new(PortOpener.Open, TimeProvider.System, Thread.Sleep, _ => { });
}
