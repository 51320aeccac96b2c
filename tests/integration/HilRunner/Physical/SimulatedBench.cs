using System.Buffers.Binary;
using EmgHil.Harness.Boards;
using EmgHil.Harness.Boards.Link;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Input;
using EmgHil.Harness.Input.Binding;
using EmgHil.Harness.Results;
using EmgHil.Harness.Runs;
using EmgHil.Harness.Runs.Suites;
using EmgHil.Harness.Scenarios;
using EmgHil.IntegrationTests.HilRunner.Link;

namespace EmgHil.IntegrationTests.HilRunner.Physical;

/// <summary>A bench rig in virtual time: the port BOARD, a generator on the port GEN, and a person who plays WAV files.</summary>
internal sealed class SimulatedBench : IDisposable
{
    public const double SoundCardPeakVolts = 1.2;

    private readonly ScratchFolder _folder = new();
    private readonly AttenuatedOutputs _outputs;

    public SimulatedBench(
        AttenuatedOutputs? outputs = null,
        ChipSection? chip = null,
        int generatorOutputs = 2,
        int memoryPoints = 1_000_000
    )
    {
        Board = new VirtualBench(chip: chip ?? new ChipSection());
        Board.Bus.Connect(_outputs = outputs ?? new AttenuatedOutputs());
        Generator = new ScpiInstrument(Play) { OutputCount = generatorOutputs, MemoryPoints = memoryPoints };
    }

    public VirtualBench Board { get; }

    public ScpiInstrument Generator { get; }

    public CancellationToken Cancellation { get; init; }

    public bool GeneratorIsMute { get; init; }

    public void At(double seconds, Action action) => Board.Simulation.Schedule((long)(seconds * 1e12), action);

    public ScenarioResult Run(string yaml) => RunFile(_folder.Write("case.yaml", yaml));

    public ScenarioResult RunFile(string path, string? generator = null)
    {
        NodeOverride[] pinned = generator is null
            ? []
            : [new(new Word("generator", new Place("test")), YamlTree.Parse(generator, "test"))];
        PlannedRun plan = new SuitePlanner([], pinned, []).Plan([path])[0];
        plan = plan with
        {
            Scenario = plan.Scenario with { Board = new BoardSection { Port = new PortName("BOARD") } },
        };
        var bench = new Surroundings(Open, Board.Simulation, Board.Simulation.Wait, request =>
            PlayWav(request.Split(' ')[1])
        );
        return ScenarioRun.Execute(
            plan,
            new RunOptions
            {
                Folder = _folder.Root,
                Surroundings = bench,
                Cancellation = Cancellation,
            },
            new Unheard()
        );
    }

    public void Dispose()
    {
        Board.Dispose();
        _folder.Dispose();
    }

    private Stream Open(PortName name, int baud) =>
        name.Text == "GEN" ? new GeneratorPort(this) : Board.Simulation.OpenPort();

    private void Play(double[][] volts, double rateHz) => _outputs.Play(volts, rateHz, Board.Simulation.NowPs / 1e12);

    private void PlayWav(string path)
    {
        byte[] wav = File.ReadAllBytes(path);
        (int channels, int rateHz, int bytes) = (
            wav[22],
            BinaryPrimitives.ReadInt32LittleEndian(wav.AsSpan(24)),
            BinaryPrimitives.ReadInt32LittleEndian(wav.AsSpan(40))
        );
        Assert.That(
            (System.Text.Encoding.ASCII.GetString(wav, 8, 8), wav[20], wav[34], bytes),
            Is.EqualTo(("WAVEfmt ", 1, 16, wav.Length - 44))
        );
        double[] Channel(int channel) =>
            [
                .. Enumerable
                    .Range(0, bytes / 2 / channels)
                    .Select(i =>
                        BinaryPrimitives.ReadInt16LittleEndian(wav.AsSpan(44 + (2 * ((i * channels) + channel))))
                        / 32768.0
                        * SoundCardPeakVolts
                    ),
            ];
        Play([.. Enumerable.Range(0, channels).Select(Channel)], rateHz);
    }

    private sealed class GeneratorPort(SimulatedBench bench) : LinkStream
    {
        private readonly Queue<byte> _replies = new();

        public override int Read(Span<byte> buffer)
        {
            if (!bench.GeneratorIsMute && _replies.TryDequeue(out buffer[0]))
            {
                return 1;
            }

            bench.Board.Simulation.Wait(TimeSpan.FromMilliseconds(ReadTimeout));
            throw new TimeoutException();
        }

        public override void Write(ReadOnlySpan<byte> buffer) =>
            Array.ForEach(bench.Generator.Receive(buffer), _replies.Enqueue);
    }

    private sealed class Unheard : IProgress<double>
    {
        public void Report(double value) { }
    }
}
