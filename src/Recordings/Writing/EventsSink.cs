using System.Text;
using EmgHil.Recordings.Tables;

namespace EmgHil.Recordings.Writing;

/// <summary>Writes the <see cref="EventsFile"/> beside a table, if there turn out to be events.</summary>
internal sealed class EventsSink : IDisposable
{
    private readonly RecordingPlan _plan;
    private readonly string _path;
    private Destination? _file;

    public EventsSink(RecordingPlan plan)
    {
        _plan = plan;
        _path = EventsFile.PathFor(plan.Path);
        if (plan.Options.CrashSafe)
        {
            RemoveStale();
        }
    }

    public void Add(RecordingEvent happened)
    {
        string header = _file is null ? EventsFile.Header : "";
        _file ??= Destination.Open(_path, _plan.Options);
        _file.Append(Encoding.UTF8.GetBytes(header + EventsFile.Line(happened)));
    }

    public void Finish()
    {
        if (_file is null)
        {
            RemoveStale();
        }

        _file?.Commit();
    }

    public void Dispose() => _file?.Dispose();

    // The events of a recording that is being replaced would pass for the new one's.
    private void RemoveStale()
    {
        if (
            _plan.Options.Overwrite
            && File.Exists(_path)
            && File.ReadLines(_path).FirstOrDefault() == EventsFile.Header.TrimEnd()
        )
        {
            OutputFile.RefuseInputs(_path, _plan.Options.Inputs);
            File.Delete(_path);
        }
    }
}
