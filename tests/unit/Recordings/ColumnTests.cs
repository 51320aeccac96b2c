using System.Text;
using EmgHil.Recordings;
using static EmgHil.UnitTests.Recordings.Loaded;

namespace EmgHil.UnitTests.Recordings;

public class ColumnTests
{
    [TestCase("right_mg.csv", null, "Right_TA|Right_MG|Right_SOL|Left_TA|Left_MG|Left_SOL", 1000, SignalUnit.Counts)]
    [TestCase("index_finger.csv", null, "Thumb_Flexor|Index_Flexor|Middle_Flexor", 1000, SignalUnit.Counts)]
    [TestCase("label_act.txt", 60, "EMG_r|EMG_l", 60, SignalUnit.Counts)]
    [TestCase("label_many_trials.csv", null, "ch1|ch2", 1000, SignalUnit.Counts)]
    [TestCase("labview.lvm", null, "Voltage_0|Voltage_1", 1000, SignalUnit.Volts)]
    [TestCase("myo_capture.csv", 200, "emg1|emg2|emg3|emg4|emg5|emg6|emg7|emg8", 200, SignalUnit.Counts)]
    [TestCase("cortex.anc", null, "SOL|TA", 2000, SignalUnit.Counts)]
    [TestCase("rec1.hea", null, "EMG", 4000, SignalUnit.Millivolts)]
    [TestCase("rec1.dat", null, "EMG", 4000, SignalUnit.Millivolts)]
    [TestCase("matrix.mat", null, "emg_1|emg_2", 2000, SignalUnit.Counts)]
    [TestCase("mono.wav", null, "ch1", 10000, SignalUnit.Counts)]
    public void A_file_of_1200_samples_is_read_whole(
        string name,
        double? givenHz,
        string channels,
        double rateHz,
        SignalUnit unit
    )
    {
        Loaded read = Case(name, new() { RateHz = givenHz });
        Assert.That((read.Names, read.RateHz, read.FileUnit), Is.EqualTo((channels, rateHz, unit)));
        Assert.That(read.Values, Has.Length.EqualTo(1200 * channels.Split('|').Length));
    }

    [Test]
    public void A_muscle_with_a_misleading_name_is_kept(
        [Values("R_UT", "Brachio_Rad", "left_mg", "Index", "T", "trial1_biceps", "Other_leg")] string name
    ) =>
        Assert.That(
            Text($"time,TA,{name}\n" + Rows(200, i => $"{i / 1000.0},{Noise(i)},{Noise(i + 9)}")).Names,
            Is.EqualTo($"TA|{name}")
        );

    [TestCase("tilt_mg", "changing slowly")]
    [TestCase("knee_rad", "changing slowly")]
    [TestCase("knee (rad)", "no voltage")]
    [TestCase("stance_phase_est", "unlike a muscle's")]
    public void A_slow_sensor_is_left_out_with_the_reason_and_can_be_chosen(string name, string reason)
    {
        string text = $"time,TA,{name}\n" + Rows(400, i => $"{i / 1000.0},{Noise(i)},{Math.Cos(i / 100.0):F4}");
        Loaded read = Text(text);
        Assert.That(read.Names, Is.EqualTo("TA"));
        Assert.That(read.Warnings, Does.Contain("left out").And.Contain(reason));
        Assert.That(Text(text, new() { Channels = [name] }).Values[0], Is.EqualTo(1));
    }

    [Test]
    public void Labels_are_known_by_their_values_even_when_they_first_change_late()
    {
        Loaded read = Text("time,TA,geste\n" + Rows(3000, i => $"{i / 1000.0},{Noise(i)},{1 + (i / 2000)}"));
        Assert.That(read.Names, Is.EqualTo("TA"));
        Assert.That(read.Warnings, Does.Contain("'geste' (a few whole numbers"));
    }

    [Test]
    public void A_row_of_units_that_gives_none_changes_nothing([Values("-,-,-", "-,-,MG")] string units) =>
        Assert.That(
            Text($"time,TA,Right_MG\n{units}\n" + Rows(30, i => $"{i / 1000.0},{Noise(i)},{Noise(i + 9)}")).Names,
            Is.EqualTo("TA|Right_MG")
        );

    [Test]
    public void A_dead_channel_stays_a_channel() =>
        Assert.That(
            Text("time,ch1,ch2\n" + Rows(300, i => $"{i / 1000.0},{Noise(i)},{i / 200}")).Names,
            Is.EqualTo("ch1|ch2")
        );

    [Test]
    public void Even_the_counter_can_be_chosen_by_name() =>
        Assert.That(
            Text("index,TA\n" + Rows(20, i => $"{i},{Noise(i)}"), new() { RateHz = 100, Channels = ["index"] }).Values,
            Is.EqualTo(Enumerable.Range(0, 20))
        );

    [Test]
    public void Time_may_go_back_only_where_a_trial_starts() =>
        Assert.That(
            () => Text("time,TA,label\n" + Rows(100, i => $"{i % 50 / 1000.0},{Noise(i)},walk")),
            Throws.Exception.Message.Contains("time goes back")
        );

    [Test]
    public void Units_are_read_in_other_brackets_and_scripts(
        [Values("TA（mV）", "TA【ｍＶ】", "TA <mV>", "TA (мВ)", "TA, мВ", "TA(毫伏)")] string heading
    )
    {
        Loaded read = Text($"time;{heading}\n0;1\n0.001;2\n");
        Assert.That((read.Names, read.Values[1], read.Warnings), Is.EqualTo(("TA", 2000.0, "")));
    }

    [Test]
    public void An_unknown_unit_gets_a_warning() =>
        Assert.That(
            Text("time,TA (มิลลิโวลต์)\n0,1\n0.001,2\n").Warnings,
            Does.Contain("not a unit that emghil knows")
        );

    [TestCase(1251, "Бицепс")]
    [TestCase(932, "上腕二頭筋")]
    [TestCase(936, "肱二头肌")]
    [TestCase(949, "이두근")]
    [TestCase(1252, "Sóleo")]
    public void A_code_page_is_guessed_with_a_warning(int codePage, string name)
    {
        Loaded read = Bytes(Encode(codePage, $"time_s;{name} (mV)\n0;1\n0,001;2\n"));
        Assert.That((read.Names, read.FileUnit), Is.EqualTo((name, SignalUnit.Millivolts)));
        Assert.That(read.Warnings, Does.Contain("--encoding"));
    }

    [Test]
    public void A_code_page_can_be_given()
    {
        Loaded read = Bytes(Encode(1250, "time_s;Mięsień\n0;1\n0,001;2\n"), new() { Encoding = "windows-1250" });
        Assert.That((read.Names, read.Warnings), Is.EqualTo(("Mięsień", "")));
    }

    [TestCase("EMG_A", 600)]
    [TestCase("2", 700)]
    public void Any_sheet_can_be_chosen(string sheet, int samples) =>
        Assert.That(
            Case("sheets.xlsx", new() { RateHz = 2000, Sheet = sheet }).Values,
            Has.Length.EqualTo(2 * samples)
        );

    private static byte[] Encode(int codePage, string text) =>
        CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(text);
}
