using EmgHil.HilRunner.Commands;

var signals = StopSignal.RemoveDraftsOnExit();
int exitCode = Cli.Run(args, Terminal.OfProcess());
GC.KeepAlive(signals);
return exitCode;
