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
    /// True for a value that was not typed for this list of points, such as an axis of the grid that the list replaces.
    /// A column of the list overrules it. Any other value is refused beside such a column.
    /// </summary>
    public bool Yields { get; init; }

    /// <summary>The key in whose text this value was typed, if it is the second term of a sum such as 3+4.</summary>
    public string? TypedIn { get; init; }

    /// <summary>
    /// The value as a path that leads where it would in the shell. Every path that a user types is read here.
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

    /// <summary>A value as if it had been typed after its option.</summary>
    public static Entry Option(string key, string text) => new(key, text, Origin: $"--{key}");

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
        new(options.Select(option => Entry.Option(option.Key, option.Text)));

    /// <summary>The entries that it has for these keys, in the order of the keys.</summary>
    public IEnumerable<Entry> EntriesOf(IEnumerable<string> keys) => keys.Select(key => this[key]).OfType<Entry>();

    /// <summary>The value of a switch, which is false if it is not given.</summary>
    public bool Flag(string key)
    {
        if (this[key] is not { } entry)
        {
            return false;
        }

        return bool.TryParse(entry.Text, out bool value) ? value : throw entry.Refuse("write true or false");
    }

    public Request Without(Func<string, bool> drop) => new(Entries.Where(entry => !drop(entry.Key)));

    public Request OverriddenBy(Request other)
    {
        Request kept = Without(key => other[key] is not null);
        return new Request([.. kept.Entries, .. other.Entries]);
    }
}
