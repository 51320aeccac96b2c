using System.Device.Gpio;
using System.Device.Spi;
using EmgHil.Ads1298Emulator;
using EmgHil.BoardLink.Chip;
using EmgHil.BoardLink.Driver;
using EmgHil.Pipeline;
using EmgHil.Recordings;
using EmgHil.SignalSynth;
using EmgHil.SignalSynth.Bench;
using EmgHil.SignalSynth.Electrodes;

namespace EmgHil.IntegrationTests.HilRunner.Packaging;

/// <summary>What a team might write. <c>PackageTests</c> also builds this file against the packages, where only the public API is in reach.</summary>
public sealed class UserTests
{
    [Test]
    public void The_driver_reads_a_millivolt_from_the_emulator()
    {
        var bus = new Ads1298Bus(new ChipOptions { Ideal = true, Strict = true });
        var host = new VirtualHost(bus);
        using SpiDevice spi = host.CreateSpiDevice(
            new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode1, ClockFrequency = 4_000_000 }
        );
        using GpioController gpio = host.CreateGpioController(new HostPins { Cs = [22], Drdy = 17 });
        using var driver = new Ads1298Driver(
            spi,
            gpio,
            new Ads1298Pins(ChipSelects: [22], DataReady: 17),
            clock: new Clock(host)
        );
        bus.Chip.SetInput(channel: 1, volts: 0.001);
        byte[] frame = new byte[27];

        driver.PowerUp();
        driver.Configure(new AcquisitionSettings { SampleRateHz = 2000, Gain = 12 });
        driver.Start();

        Assert.That(driver.WaitForFrame(TimeSpan.FromSeconds(1)) && driver.TryReadFrame(frame, out _), Is.True);
        Assert.That((frame[3] << 16) | (frame[4] << 8) | frame[5], Is.EqualTo(0.001 * 12 / 2.4 * 8_388_607).Within(1));
        Assert.That(bus.Violations, Is.Empty);
    }

    [Test]
    public void A_sine_keeps_its_RMS_through_a_file_and_the_pipeline()
    {
        string file = Path.Combine(TestContext.CurrentContext.WorkDirectory, "sine.bdf");
        using SignalSource source = SignalSource.Generate(
            [BenchWave.Sine(100, 1000)],
            1,
            ElectrodeSettings.Ideal,
            new Seeds(1, 1),
            sampleRateHz: 2000
        );
        var block = new SignalBlock(channelCount: 1, capacity: 2000);
        source.Read(block);
        File.Delete(file);
        using (
            var writer = RecordingWriter.Create(file, ["sine"], 2000, new WriteOptions { Unit = SignalUnit.Microvolts })
        )
        {
            writer.Write(block.DifferentialMicrovolts(0));
            writer.Complete();
        }

        using var reader = RecordingReader.Open(file);
        double[] samples = new double[2000];
        List<double> rms = [];
        var pipeline = new FeaturePipeline(
            new PipelineSettings { Band = null, Features = ["RMS"] },
            reader.RateHz,
            reader.ChannelNames,
            window => rms.Add(window.Row[0])
        );
        pipeline.Push(samples.AsSpan(0, reader.Read(samples)));

        Assert.That(rms, Is.Not.Empty.And.All.EqualTo(1000 / Math.Sqrt(2)).Within(1));
    }

    private sealed class Clock(VirtualHost host) : IDriverClock
    {
        public TimeSpan Now => host.Time.GetElapsedTime(0);

        public void Delay(TimeSpan time) => host.Sleep(time);
    }
}
