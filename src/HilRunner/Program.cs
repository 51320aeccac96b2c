using EmgHil.HilRunner.Commands;

return Cli.Run(args, Terminal.OfProcess());
