using System.Collections.Immutable;

namespace EmgHil.Harness.Input.Binding;

/// <summary>A map in a scenario file. Each property marked <see cref="KeyAttribute"/> is a key, spelled in snake_case.</summary>
internal abstract record Section
{
    /// <summary>Where the section starts.</summary>
    public Place Place { get; set; } = new("scenario");

    /// <summary>Where each key that the user wrote stands, by property name.</summary>
    public IReadOnlyDictionary<string, Place> KeyPlaces { get; set; } = ImmutableDictionary<string, Place>.Empty;

    public bool Has(string property) => KeyPlaces.ContainsKey(property);

    public InputException Error(string property, string message) =>
        new(KeyPlaces.GetValueOrDefault(property, Place), message);

    /// <summary>Checks that rest on one key alone, and so are made even when other keys have mistakes.</summary>
    public virtual void ValidateEachKey(Mistakes mistakes) { }

    /// <summary>Checks what the types and limits of single keys cannot. Called once the section is read.</summary>
    public virtual void Validate() { }
}

/// <summary>
/// Declares a scenario key. The property may be a string, bool, number, enum (written in kebab-case), <see cref="IScalar{TSelf}"/>,
/// <see cref="Section"/>, raw <see cref="Node"/>, or an IReadOnlyList or IReadOnlyDictionary (by string or <see cref="Word"/>) of those.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class KeyAttribute(string help) : Attribute
{
    /// <summary>What the key means, and its default, for the reference page.</summary>
    public string Help => help;

    /// <summary>The least value of a number or quantity, in the unit that it is held in.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>The name of a static property of the section that lists the valid strings.</summary>
    public string? Choices { get; set; }

    /// <summary>Like <see cref="Choices"/>, for values that editors offer though others are valid too.</summary>
    public string? Examples { get; set; }

    /// <summary>A value or list written in place of the whole section goes to this key.</summary>
    public bool Shorthand { get; set; }
}
