namespace EmgHil.IntegrationTests.HilRunner.Firmware;

public class LanguageTests
{
    [Test]
    public void A_sketch_prints_what_it_would_on_a_32_bit_Arduino()
    {
        SketchOutcome run = Sketches.Run(Sketches.PathOf("language"), "--for", "50ms", "--send", @"x=-12 3.5rest\n");

        Assert.That(run.ExitCode, Is.Zero, run.Errors);
        Assert.That(
            run.Serial.Split("\r\n"),
            Is.EqualTo(
                new[]
                {
                    "constructor",
                    "4 8 8",
                    "7 1 -2",
                    "4 2147483647 1",
                    "3 8 200",
                    "FFFFFFFF",
                    "200",
                    "101",
                    "10",
                    "4000000000",
                    "-5000000000",
                    "2.00",
                    "-3",
                    "3.1416",
                    "ovf",
                    "3",
                    "5 255 1",
                    "50 9 2",
                    "258 18 7",
                    "ads-1298 2.50 ff-1",
                    "5 16 -42",
                    "-5 00000ABC -1 50% load %ld   1.50",
                    "4294967295 -12 l",
                    "long \"raw\" while(1);",
                    "7 1 1",
                    "1 0 2",
                    "1 0 2",
                    "255 4 255",
                    "-12 35 4",
                    "",
                }
            )
        );
    }

    [Test]
    public void Overloads_on_int_and_long_stay_apart_while_both_have_32_bits()
    {
        using var scratch = new ScratchFolder();
        scratch.Write(
            "a.ino",
            """
            void name(int) { Serial.print("int "); }
            void name(long value) { Serial.print("long "); Serial.print(value); Serial.print(' '); }
            void name(unsigned long value) { Serial.print("unsigned "); Serial.print(value); Serial.print(' '); }
            void setup() { long a = -7; uint32_t b = -1; name(1); name(a); name(b); name(2L); Serial.print(sizeof a); }
            void loop() {}
            """
        );

        Assert.That(
            Sketches.Run(scratch.Root, "--for", "1ms").Serial,
            Is.EqualTo("int long -7 unsigned 4294967295 long 2 4")
        );
    }

    [Test]
    public void The_C_example_streams_the_test_signal()
    {
        SketchOutcome run = Sketches.Run(Repository.PathOf("firmware/port/example"), "--for", "1.5s", "--strict");

        Assert.That((run.ExitCode, run.Errors), Is.EqualTo((0, "")));
        int[] first =
        [
            .. run
                .Serial.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => int.Parse(line.Split(',')[0])),
        ];
        Assert.That(first, Has.Length.InRange(560, 570)); // 500 SPS from 0.369 s.
        Assert.That(first.Max() - first.Min(), Is.EqualTo(2 * 3495.25 * 6).Within(3).Percent); // 1 mV each way at gain 6.
    }
}
