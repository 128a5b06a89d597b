using System.Text.Json;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Serving;

/// <summary>An option that was given as an array. Its elements are as they would be typed, or empty for null.</summary>
internal sealed record ArrayOption(string Key, string[] Elements);

/// <summary>One line of <c>iocluster serve</c>'s input. Its values become text, as on the command line.</summary>
internal sealed class Question(JsonElement line)
{
    private const string Example = """{"command": "solve", "options": {"T": 0.613, "gamma": 2.4}}""";

    private static readonly string[] Members = ["command", "options", "folder", "arguments"];

    public string Command =>
        Member("command", JsonValueKind.String)?.GetString() ?? throw Malformed("the command is missing");

    public static JsonDocument Parse(string line)
    {
        JsonDocument document;
        try
        {
            document = JsonDocument.Parse(line, new JsonDocumentOptions { AllowDuplicateProperties = false });
        }
        catch (JsonException error)
        {
            throw Malformed($"this is not JSON ({error.Message})");
        }

        if (document.RootElement.ValueKind != JsonValueKind.Object)
        {
            throw Malformed("this is not an object");
        }

        foreach (JsonProperty member in document.RootElement.EnumerateObject())
        {
            if (!Members.Contains(member.Name))
            {
                throw Malformed($"{Numbers.Quote(member.Name)} is no part of a request");
            }
        }

        return document;
    }

    /// <summary>The options with one value, and those with an array. One that is null counts as not given.</summary>
    public (Request Values, List<ArrayOption> Arrays) Options(string[] keys)
    {
        JsonElement options = Member("options", JsonValueKind.Object) ?? throw Malformed("the options are missing");
        string folder = Member("folder", JsonValueKind.String)?.GetString() ?? "";
        List<Entry> values = [];
        List<ArrayOption> arrays = [];
        HashSet<string> seen = [];
        foreach (JsonProperty option in options.EnumerateObject())
        {
            string key = KeyOf(option.Name, keys);
            if (option.Value.ValueKind == JsonValueKind.Null)
            {
                continue;
            }

            if (!seen.Add(key))
            {
                throw new InputException($"--{key} is given twice");
            }

            if (option.Value.ValueKind == JsonValueKind.Array)
            {
                arrays.Add(new ArrayOption(key, [.. option.Value.EnumerateArray().Select(TextOf)]));
            }
            else
            {
                var value = new Entry(key, TextOf(option.Value), $"--{key}", folder);
                RefuseStandardInput(value);
                values.Add(value);
            }
        }

        return (new Request(values), arrays);
    }

    /// <summary>The words of a command line.</summary>
    public string[] Arguments()
    {
        JsonElement array = Member("arguments", JsonValueKind.Array) ?? throw Malformed("the arguments are missing");
        string[] words = [.. array.EnumerateArray().Select(TextOf)];
        foreach (string word in words)
        {
            // A value is a word of its own, or follows an option's =.
            string[] halves = word.Split('=', 2);
            RefuseStandardInput(new Entry(Key: "", Text: halves[^1], Origin: halves[0]));
        }

        // A folder keeps its request as a sweep file, which must not grow too long to be read again.
        const int MostCharacters = SweepFile.MaxLength / 2;
        return words.Sum(word => (long)word.Length) <= MostCharacters
            ? words
            : throw new InputException(
                $"the options have more than {MostCharacters} characters. Use ranges, or --points for a list");
    }

    private string KeyOf(string name, string[] keys) => Spelling.Match(name, keys) ?? throw new InputException(
        $"{Numbers.Quote(name)} is not an option of {Command}. {Spelling.Suggest(name, keys, "--")}");

    private static void RefuseStandardInput(Entry entry)
    {
        if (PointsFile.IsStandardInput(entry))
        {
            throw entry.Refuse("standard input carries the requests");
        }
    }

    private static string TextOf(JsonElement value) =>
        value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? value.GetString() ?? "" : value.GetRawText();

    private static InputException Malformed(string fault) => new($"{fault}. A request is one line such as {Example}");

    private JsonElement? Member(string name, JsonValueKind kind)
    {
        if (!line.TryGetProperty(name, out JsonElement member))
        {
            return null;
        }

        return member.ValueKind == kind ? member : throw Malformed($"'{name}' must be a JSON {kind}");
    }
}
