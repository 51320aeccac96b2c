using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace EmgHil.Harness.Input.Binding;

/// <summary>One key of a section, as its property declares it.</summary>
internal sealed record SectionKey(string Name, PropertyInfo Property, KeyAttribute Declared)
{
    public bool IsRequired => Property.IsDefined(typeof(RequiredMemberAttribute));

    public Type ValueType => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    public IEnumerable<string>? Choices => ListNamed(Declared.Choices);

    public IEnumerable<string>? Examples => ListNamed(Declared.Examples);

    public static SectionKey[] Of(Type section) =>
        [
            .. from property in section.GetProperties()
            let declared = property.GetCustomAttribute<KeyAttribute>()
            where declared is not null
            select new SectionKey(JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name), property, declared),
        ];

    public static SectionKey Match(SectionKey[] keys, string written, string what, Place place)
    {
        string spelled = Spelling.Match(written, keys.Select(key => key.Name), what, place);
        return keys.First(key => key.Name == spelled);
    }

    /// <summary>The flag that stands for a key on the command line.</summary>
    public static string FlagOf(string property) => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(property);

    public static string[] NamesOf(Type enumeration) =>
        [.. Enum.GetNames(enumeration).Select(JsonNamingPolicy.KebabCaseLower.ConvertName)];

    private IEnumerable<string>? ListNamed(string? property) =>
        property is null
            ? null
            : (IEnumerable<string>)
                Property
                    .DeclaringType!.GetProperty(
                        property,
                        BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic
                    )!
                    .GetValue(null)!;
}
