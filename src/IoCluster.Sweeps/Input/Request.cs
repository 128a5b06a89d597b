namespace IoCluster.Sweeps.Input;

/// <summary>One value as it was typed, and where: <c>--gamma</c>, or <c>big.toml, line 3: gamma</c>.</summary>
/// <param name="Key">The long option name.</param>
/// <param name="Text">The value.</param>
/// <param name="Origin">Begins every message about the value.</param>
/// <param name="Folder">Where a relative path in the value starts from.</param>
internal sealed record Entry(string Key, string Text, string Origin, string Folder = "")
{
    public const string BackslashHint =
        "In double quotes a backslash begins an escape: write a path with /, or in single quotes";

    /// <summary>
    /// True for an axis of an earlier grid. It holds for a list of points too, unless the list has it as a column.
    /// </summary>
    public bool Yields { get; init; }

    /// <summary>The key in whose text this value was typed, if it is the second term of a sum such as 3+4.</summary>
    public string? PartOf { get; init; }

    /// <summary>
    /// The value as a path that leads where it would in the shell. Every path of a user's enters here.
    /// </summary>
    public string AsPath
    {
        get
        {
            if (Text.Length == 0)
            {
                throw Refuse("the path is empty");
            }

            if (Text.Any(char.IsControl))
            {
                throw Refuse($"the path has a tab, a line break or the like in it. {BackslashHint}");
            }

            return Read(typed => UserPath.From(typed, Folder));
        }
    }

    public InputException Refuse(string reason) => new($"{Origin}: {reason}");

    /// <summary>Parses the value, and adds the origin to any refusal.</summary>
    public T Read<T>(Func<string, T> parse) => InputException.At(Origin, () => parse(Text));
}

/// <summary>What a user asked for, from a sweep file, options or both, before any of it is understood.</summary>
internal sealed class Request(IEnumerable<Entry> entries)
{
    public IReadOnlyList<Entry> Entries { get; } = [.. entries];

    public Entry? this[string key] => Entries.FirstOrDefault(entry => entry.Key == key);

    /// <summary>A request spelled as options.</summary>
    public static Request Of(params (string Key, string Text)[] options) =>
        new(options.Select(option => new Entry(option.Key, option.Text, $"--{option.Key}")));

    public bool Flag(string key) => this[key]?.Read(text =>
        bool.TryParse(text, out bool value) ? value : throw new InputException("write true or false")) ?? false;

    public Request Without(Func<string, bool> drop) => new(Entries.Where(entry => !drop(entry.Key)));

    public Request OverriddenBy(Request other)
    {
        Request kept = Without(key => other[key] is not null);
        return new Request([.. kept.Entries, .. other.Entries]);
    }
}
