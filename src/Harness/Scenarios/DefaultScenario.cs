using EmgHil.Harness.Input.Binding;

namespace EmgHil.Harness.Scenarios;

/// <summary>What the real-time commands play when they are given no scenario.</summary>
internal static class DefaultScenario
{
    private const string Text = """
        version: 2
        name: Eight forearm muscles, at rest and in four gestures
        signal:
          synth:
            muscles: [extensor-carpi-radialis, extensor-digitorum, extensor-carpi-ulnaris, flexor-carpi-ulnaris,
                      flexor-digitorum-superficialis, flexor-carpi-radialis, pronator-teres, supinator]
            activity: [rest 1s, hand-closed 2s, rest 2s, hand-open 2s, rest 2s, wrist-flexion 2s, rest 2s, wrist-extension 2s, rest 1s]
        chip: { rate: 2000, gain: 12, lead_off: dc }
        pipeline: { band: 20-450, window: 150ms, step: 25ms, features: [MAV, WL, ZC, SSC], threshold: 10uV, classifier: lda, vote: 3 }
        classify:
          activity: [rest 1.5s, hand-closed 1.5s, hand-open 1.5s, wrist-flexion 1.5s, wrist-extension 1.5s]
        """;

    /// <summary>Whether a word where a scenario or firmware may stand is the built-in board's name.</summary>
    public static bool NamesVirtualBoard(string? word) => word == PortName.Virtual && !Path.Exists(word);

    /// <summary>The scenario in a file, or without one, the default.</summary>
    public static ScenarioSection Load(string? path = null) =>
        path is null || NamesVirtualBoard(path)
            ? SectionBinder.Bind<ScenarioSection>(YamlTree.Parse(Text, "the default scenario"), "scenario")
            : ScenarioFile.Load(path);
}
