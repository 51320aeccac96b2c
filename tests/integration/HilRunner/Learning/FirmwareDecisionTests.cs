using EmgHil.IntegrationTests.HilRunner.Firmware;
using EmgHil.IntegrationTests.HilRunner.Runs;

namespace EmgHil.IntegrationTests.HilRunner.Learning;

/// <summary>Firmware as the pipeline. The sketch decides by counting frames, so that what it should score is known by hand.</summary>
internal sealed class FirmwareDecisionTests : IDisposable
{
    // It names "hold" from 1.3 s to 2.2 s. The host's command chooses what it sends: Frames, Decisions alone, or a Wrong index.
    private const string Sketch = """
        #include <SPI.h>
        void send(uint8_t a, int b = -1) {
          digitalWrite(10, LOW);
          SPI.transfer(a);
          if (b >= 0) { SPI.transfer(0); SPI.transfer(b); }
          delayMicroseconds(4);
          digitalWrite(10, HIGH);
          delayMicroseconds(20);
        }
        int mode;
        long frames;
        void setup() {
          Serial.begin(1000000);
          digitalWrite(10, HIGH); pinMode(10, OUTPUT); pinMode(9, INPUT);
          SPI.begin(); SPI.beginTransaction(SPISettings(2000000, MSBFIRST, SPI_MODE1));
          delay(200); send(0x06); send(0x11); send(0x43, 0xC0); send(0x41, 0x85); delay(200);
        }
        void loop() {
          if (!mode && Serial.available()) { mode = Serial.read(); send(0x10); send(0x08); }
          if (!mode || digitalRead(9)) return;
          uint8_t frame[27] = {0};
          digitalWrite(10, LOW); SPI.transfer(frame, 27); delayMicroseconds(4); digitalWrite(10, HIGH);
          frames++;
          int decision = frames % 50 ? -1 : frames >= 1300 && frames < 2200;
          if (mode == 'D') { if (decision >= 0) Serial.println(decision); return; }
          Serial.write(0xA5); Serial.write(0x5A); Serial.write(frame, 6);
          Serial.write((uint8_t)(mode == 'W' && frames == 700 ? 2 : decision));
        }
        """;

    private const string WithFrames = "binary: [sync A5 5A, status, channels 1, decision]";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestCase($"{WithFrames}, start: F")]
    [TestCase("text: [decision], start: D")]
    public void Its_decisions_are_scored_with_or_without_samples(string protocol)
    {
        using Ran ran = Run(
            protocol,
            "classify: { labels: [rest, hold], window: 120ms }\nfaults: [{ at: 2.525s, lead_off: 1P }]"
        );

        ran.AssertPassed();
        Assert.That(ran["decision_delay"], Is.EqualTo(0.3).Within(0.01));
        Assert.That(ran["mean_decision_delay"], Is.EqualTo(0.25).Within(0.01));

        // Of 60 decisions, two after each change reach back over it. Those at 1.15 to 1.25 s and at 2.15 s are wrong.
        Assert.That(ran["accuracy"], Is.EqualTo(52.0 / 56).Within(0.04));
        Assert.That(ran["longest_without_decision"], Is.EqualTo(0.05).Within(0.01));
        Assert.That(ran["decisions_while_detached"], Is.InRange(7, 10));
    }

    [Test]
    public void Labels_in_the_wrong_order_fail()
    {
        using Ran ran = Run(
            $"{WithFrames}, start: F",
            "classify: { labels: [hold, rest] }\nexpect: { accuracy: { min: 50% } }"
        );

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Contain("rest was taken for hold"));
    }

    [Test]
    public void An_index_past_the_labels_fails()
    {
        using Ran ran = Run($"{WithFrames}, start: W", "classify: { labels: [rest, hold] }");

        Assert.That(ran.ExitCode, Is.EqualTo(1));
        Assert.That(ran.Output, Does.Contain("the board sent the decision 2"));
    }

    [Test]
    public void Without_labels_nothing_else_is_scored_in_its_place()
    {
        using Ran ran = Run($"{WithFrames}, start: F", "expect: { accuracy: { min: 50% } }");

        Assert.That(ran.ExitCode, Is.EqualTo(2));
        Assert.That(ran.Output + ran.Errors, Does.Contain("say what their numbers stand for"));
    }

    private Ran Run(string protocol, string keys)
    {
        Sketches.RequireCompiler();
        string sketch = Path.GetDirectoryName(_folder.Write("counting/counting.ino", Sketch))!;
        return Ran.Scenario(
            $$"""
            signal: { synth: { muscles: [biceps-brachii], activity: [rest 1s, hold 40% 1s, rest 1s] } }
            chip: { rate: 1000, gain: 6 }
            board: { firmware: '{{sketch}}', pins: { cs: 10, drdy: 9 }, protocol: { {{protocol}} } }
            {{keys}}
            """
        );
    }
}
