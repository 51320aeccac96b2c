using System.Text;
using EmgHil.Harness.Input;
using EmgHil.Harness.Reports;

namespace EmgHil.HilRunner.Commands;

/// <summary>Where a command writes: results to <paramref name="Out"/>; progress, warnings and errors to <paramref name="Error"/>.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool UsesColour = false) : IFeedback
{
    public static Terminal OfProcess()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        bool colour =
            !Console.IsOutputRedirected && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        return new Terminal(new ForgivingWriter(Console.Out), new ForgivingWriter(Console.Error), colour);
    }

    public void Warn(string message) => Error.WriteLine($"warning: {message}");

    public void Tell(string line) => Error.WriteLine(line);

    public IProgress<double> Track(string work) => new Progress(this, work);

    public TextSummary Summary() => new(Out, Error, UsesColour);
}
