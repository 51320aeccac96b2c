using EmgHil.HilRunner.Physical;
using EmgHil.HilRunner.Results;

namespace EmgHil.HilRunner.Runs;

/// <summary>What the command line asks of every run.</summary>
internal sealed record RunOptions
{
    public string Folder { get; init; } = ResultFiles.DefaultFolder;

    public Workbench Workbench { get; init; } = Workbench.Real;

    public bool Capture { get; init; }

    public bool Approve { get; init; }

    public bool Strict { get; init; }

    public IReadOnlyList<string> AllowedRules { get; init; } = [];
}
