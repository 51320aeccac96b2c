using EmgHil.HilRunner.Commands;
using EmgHil.HilRunner.Precompiled;

return PrecompiledCopy.EntryPoint() is { } precompiled ? precompiled(args) : Cli.Run(args, Terminal.OfProcess());
