using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace IoCluster.Sweeps.Input;

/// <summary>A sweep file: TOML whose keys are the long option names.</summary>
internal static partial class SweepFile
{
    public const int MaxLength = 1 << 20;

    /// <summary>
    /// It takes the place of <see cref="TextFile.Unreadable"/>, which Tomlyn refuses even in a comment.
    /// </summary>
    private const char Unreadable = '\u2426';

    public static Request Read(string path, IReadOnlyCollection<string> keys)
    {
        const string Limit = "a sweep file has at most 1 MB. Use ranges, or --points for a list";
        return Parse(TextFile.ReadAll(path, MaxLength, Limit), path, keys);
    }

    public static Request Parse(string text, string path, IReadOnlyCollection<string> keys)
    {
        // ReplaceLineEndings would also take a form feed or U+2028 for a line end, and so cut a comment in two.
        string lines = text.Replace("\r\n", "\n").Replace('\r', '\n');
        DocumentSyntax document = ParseToml(lines.Replace(TextFile.Unreadable, Unreadable), path);
        if (document.Tables.FirstOrDefault() is { } table)
        {
            string line = Place(path, table.Span);
            throw new InputException($"{line}: a sweep file has no [sections]; put every key at the top");
        }

        var entries = new OrderedDictionary<string, Entry>();
        foreach (KeyValueSyntax pair in document.KeyValues)
        {
            string place = Place(path, pair.Key?.Span ?? pair.Span);
            string typed = Name(pair.Key);
            string key = Spelling.Match(typed, keys) ?? throw new InputException(
                $"{place}: {Numbers.Quote(typed)} is not a key of a sweep file. {Spelling.Suggest(typed, keys)}");
            string origin = $"{place}: {key}";
            var entry = new Entry(key, Text(pair.Value, origin), origin, Folder: Path.GetDirectoryName(path) ?? "");
            if (!entries.TryAdd(key, entry))
            {
                throw new InputException($"{origin} is given twice");
            }
        }

        return new Request(entries.Values);
    }

    public static string Format(IEnumerable<Entry> entries)
    {
        var text = new StringBuilder();
        foreach (Entry entry in entries)
        {
            string value = TomlNumber().IsMatch(entry.Text) ? entry.Text : Quoted(entry.Text);
            text.Append(entry.Key).Append(" = ").Append(value).Append('\n');
        }

        return text.ToString();
    }

    private static DocumentSyntax ParseToml(string text, string path)
    {
        if (text.Contains('\0'))
        {
            throw new InputException(
                $"{path} has zero bytes, as UTF-16 with no byte-order mark has. {TextFile.EncodingHint}");
        }

        // The parser recurses into brackets, so too many would overflow the stack.
        if (text.Count(c => c is '[' or '{') > 200)
        {
            throw new InputException($"{path} has too many brackets for a sweep file");
        }

        DocumentSyntax document = SyntaxParser.Parse(text, path);
        static bool IsError(DiagnosticMessage message) => message.Kind == DiagnosticMessageKind.Error;
        if (document.Diagnostics.FirstOrDefault(IsError) is not { } error)
        {
            return document;
        }

        string line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line) ?? "";
        throw new InputException(
            $"{Place(path, error.Span)}: {Numbers.Quote(line.Trim())} is not valid TOML ({error.Message}){Hint(line)}");
    }

    /// <summary>The way out of the usual mistakes, as a sentence to add.</summary>
    private static string Hint(string line)
    {
        string code = line.Split('#')[0];
        if (code.Contains(Unreadable))
        {
            return $". {TextFile.EncodingHint}";
        }

        if (code.Contains('\\'))
        {
            return $". {Entry.BackslashHint}";
        }

        Match pasted = PastedCharacter().Match(code);
        if (pasted.Success)
        {
            return $". Retype '{pasted.Value}' (U+{(int)pasted.Value[0]:X4}): TOML takes plain quotes, spaces and "
                + "minus signs, and keys in Latin letters, as in gamma = \"-1..1:0.1\"";
        }

        if (BarePoint().IsMatch(code))
        {
            return ". A number needs a digit on both sides of its point: write 0.5 for .5, and 2.0 for 2.";
        }

        if (!UnquotedValue().IsMatch(code))
        {
            return "";
        }

        return AxisText.MayHaveDecimalComma(code)
            ? $". {AxisText.DecimalCommaHint}, and a list goes in [brackets]"
            : ". Ranges, lists and words go in quotes, as in gamma = \"0..10:0.1\"";
    }

    /// <summary>A TOML string, with quotes, backslashes and control characters written as escapes.</summary>
    private static string Quoted(string text)
    {
        string escaped = Unsafe().Replace(text, match => $"\\u{(int)match.Value[0]:X4}");
        return $"\"{escaped}\"";
    }

    private static string Name(KeySyntax? key) => key switch
    {
        { DotKeys.ChildrenCount: 0, Key: BareKeySyntax { Key.Text: { } name } } => name,
        { DotKeys.ChildrenCount: 0, Key: StringValueSyntax { Value: { } name } } => name,
        _ => key?.ToString().Trim() ?? "",
    };

    private static string Text(ValueSyntax? value, string origin) => value switch
    {
        StringValueSyntax { Value: { } text } when text.Contains(Unreadable) =>
            throw new InputException($"{origin}: {Numbers.Quote(text)} has lost a letter. {TextFile.EncodingHint}"),
        StringValueSyntax { Value: { } text } => text,
        IntegerValueSyntax whole => whole.Value.ToString(CultureInfo.InvariantCulture),
        FloatValueSyntax { Token.Text: { } digits } => digits.Replace("_", ""),
        BooleanValueSyntax flag => flag.Value ? "true" : "false",
        ArraySyntax array when array.Items.All(item => item.Value is not ArraySyntax) =>
            string.Join(", ", array.Items.Select(item => Text(item.Value, origin))),
        _ => throw new InputException($"{origin}: the value must be a number, a text in quotes, or an array of them"),
    };

    private static string Place(string path, SourceSpan span) => $"{path}, line {span.Start.Line + 1}";

    [GeneratedRegex(@"\A-?(0|[1-9][0-9]{0,15})(\.[0-9]+)?([eE][-+]?[0-9]+)?\z")]
    private static partial Regex TomlNumber();

    [GeneratedRegex(@"[""\\\p{Cc}]")]
    private static partial Regex Unsafe();

    /// <summary>What a word processor or a paper has in place of a quote, a space, a minus sign or a key.</summary>
    [GeneratedRegex(@"[\p{Pi}\p{Pf}„\p{Z}\p{Cf}−–γεϵ-[ ]]")]
    private static partial Regex PastedCharacter();

    /// <summary>A number such as .5 or 2., alone or in an array.</summary>
    [GeneratedRegex(@"(?:\A|[=\[,])\s*[-+]?(?:\.[0-9]+|[0-9]+\.)(?:[eE][-+]?[0-9]+)?\s*(?:[,\]]|\z)")]
    private static partial Regex BarePoint();

    [GeneratedRegex(@"^[^=]*=\s*[^""'\s\[]")]
    private static partial Regex UnquotedValue();
}
