using System.Buffers.Binary;
using System.Text;
using EmgHil.BoardLink;
using EmgHil.Harness.Boards.Physical;
using EmgHil.Harness.Scenarios;

namespace EmgHil.Harness.Boards.Generators;

/// <summary>An arbitrary waveform generator with the commands of Keysight's Trueform series (33500B, 33600A), playing one burst on a bus trigger.</summary>
internal sealed class ScpiGenerator : IGenerator
{
    /// <summary>Into a high impedance.</summary>
    private const double MostPeakVolts = 10;

    private const int LongestReply = 1024,
        BytesAWrite = 256;
    private static readonly TimeSpan GreetingTimeout = TimeSpan.FromSeconds(3),
        ReplyTimeout = TimeSpan.FromSeconds(30);

    private readonly PortName _name;
    private readonly Stream _port;
    private readonly TimeProvider _time;
    private int _outputsInUse;

    public ScpiGenerator(GeneratorSection section, Stimulus stimulus, Surroundings bench)
    {
        double peakVolts = stimulus.RequirePeakWithin(MostPeakVolts);
        _name = section.Scpi!.Value;
        _time = bench.Time;
        _port = bench.Open(_name, section.Baud);
        try
        {
            Ask("*IDN?", GreetingTimeout);
            Send("*CLS");
            Do("*RST");
            Do("FORM:BORD NORM");
            foreach (short[] samples in stimulus.Render(stimulus.PeakMicrovolts))
            {
                Load(++_outputsInUse, samples, stimulus.SampleRateHz, peakVolts);
            }

            // Only now, since an output that is being set up can give a sine or a step of volts.
            for (int output = 1; output <= _outputsInUse; output++)
            {
                Do($"OUTP{output} ON");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public TimeSpan StartTimeout => TimeSpan.FromSeconds(3);

    public void Play() => Send("*TRG");

    // It would not answer before the burst is over.
    public void RequireWorking() { }

    public void Dispose()
    {
        try
        {
            for (; _outputsInUse > 0; _outputsInUse--)
            {
                Send($"OUTP{_outputsInUse} OFF");
            }
        }
        catch (BoardException)
        {
            // It has gone, and its one burst ends by itself.
        }

        _port.Dispose();
    }

    private void Load(int output, short[] samples, double sampleRateHz, double peakVolts)
    {
        string source = $"SOUR{output}";
        Do(
            $"OUTP{output}:LOAD INF",
            output > 1 ? " If it has one output, name one channel under the generator's 'channels'." : ""
        );
        Do($"{source}:DATA:VOL:CLE");
        if (double.TryParse(Ask($"{source}:DATA:VOL:FREE?", ReplyTimeout), out double room) && room < samples.Length)
        {
            throw Failure(
                $"holds {room} points, which is {room / sampleRateHz:0.#} s, and the signal with its markers takes {samples.Length / sampleRateHz:0.#} s. Shorten the scenario."
            );
        }

        byte[] data = new byte[2 * samples.Length];
        for (int i = 0; i < samples.Length; i++)
        {
            BinaryPrimitives.WriteInt16BigEndian(data.AsSpan(2 * i), samples[i]);
        }

        string upload = $"{source}:DATA:ARB:DAC emghil",
            length = $"{data.Length}";
        Write([.. Encoding.ASCII.GetBytes($"{upload},#{length.Length}{length}"), .. data, (byte)'\n']);
        RequireNoError(upload);

        // The marker spans the whole range of codes, so the amplitude is both the range's and the waveform's.
        string[] settings =
        [
            "FUNC:ARB emghil",
            $"FUNC:ARB:SRAT {sampleRateHz}",
            "FUNC ARB",
            "FUNC:ARB:FILT NORM",
            "VOLT:UNIT VPP",
            $"VOLT {2 * peakVolts:0.######}",
            "VOLT:OFFS 0",
            "BURS:MODE TRIG",
            "BURS:NCYC 1",
        ];
        Array.ForEach(settings, setting => Do($"{source}:{setting}"));
        Do($"TRIG{output}:SOUR BUS");
        Do($"{source}:BURS:STAT ON");
    }

    private void Do(string command, string advice = "")
    {
        Send(command);
        RequireNoError(command, advice);
    }

    private void RequireNoError(string command, string advice = "")
    {
        string reply = Ask("SYST:ERR?", ReplyTimeout);
        if (!int.TryParse(reply.Split(',')[0], out int code) || code != 0)
        {
            throw Failure(
                $"refused '{command}': {reply}. It must take the commands of a Keysight 33500B or 33600A.{advice}"
            );
        }
    }

    private string Ask(string query, TimeSpan timeout)
    {
        Send(query);
        var reply = new StringBuilder();
        _port.ReadTimeout = 100;
        for (long begun = _time.GetTimestamp(); _time.GetElapsedTime(begun) < timeout && reply.Length < LongestReply; )
        {
            try
            {
                int next = _port.ReadByte();
                if (next == '\n')
                {
                    return reply.ToString().Trim();
                }

                reply.Append(next is >= ' ' and <= '~' ? (char)next : ' ');
            }
            catch (TimeoutException)
            {
                // A long waveform takes seconds to store.
            }
            catch (IOException error)
            {
                throw Gone(error);
            }
        }

        throw Failure(
            $"did not answer {query} within {timeout.TotalSeconds} s. Check its port, which for TCP is usually 5025, and its baud rate."
        );
    }

    private void Send(string command) => Write(Encoding.ASCII.GetBytes($"{command}\n"));

    // In pieces, since each write has a time limit and a serial port is slow.
    private void Write(byte[] bytes)
    {
        try
        {
            foreach (byte[] piece in bytes.Chunk(BytesAWrite))
            {
                _port.Write(piece);
            }
        }
        catch (IOException error)
        {
            throw Gone(error);
        }
    }

    private GeneratorException Gone(IOException error) =>
        Failure($"went away ({error.Message.TrimEnd('.')}). Check its cable and power.", error);

    private GeneratorException Failure(string what, Exception? cause = null) =>
        new($"the generator at {_name} {what}", cause);
}
