using System.CommandLine;
using System.Globalization;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Parsing;

/// <summary>
/// Reads a command line as it was meant, before it is parsed: pasted dashes, Greek letters, letter case, spaced commas.
/// </summary>
internal static class Words
{
    private static readonly char[] Dashes = ['-', '\u2010', '\u2011', '\u2013', '\u2014', '\u2212'];

    public static List<string> Tidy(RootCommand root, string[] args)
    {
        if (args is [] or ["help"])
        {
            return ["--help"];
        }

        if (args is ["help", _])
        {
            return Tidy(root, [args[1], "--help"]);
        }

        if (AsksToResume(args[0]) || args.Where(IsOption).Any(AsksToResume))
        {
            throw new InputException(
                "a sweep is resumed by the name of its folder alone, as in: iocluster sweep runs/first");
        }

        Command command = IsOption(args[0]) ? root : Subcommand(root, args[0]);
        List<string> words = command == root ? [] : [command.Name];
        HashSet<string> seen = [];
        var unread = new Queue<string>(args.Skip(words.Count));
        while (unread.TryDequeue(out string? word))
        {
            if (word == "--")
            {
                return [.. words, word, .. unread];
            }

            if (!IsOption(word) || word is "-h" or "-?")
            {
                words.Add(word);
                continue;
            }

            string[] halves = word.Split('=', 2);
            Option option = Find(command, halves[0]);
            if (!seen.Add(option.Name))
            {
                throw new InputException(
                    $"{option.Name} is given twice. Give it once; an axis takes a list such as 1,2,3");
            }

            words.Add(option.Name);
            if (option.Arity.MaximumNumberOfValues > 0)
            {
                words.Add(TakeValue(option, afterEquals: halves.ElementAtOrDefault(1), unread));
            }
            else if (halves.Length > 1)
            {
                throw new InputException($"{option.Name} takes no value");
            }
        }

        return words;
    }

    /// <summary>An option's value: what followed its =, or else the next word.</summary>
    private static string TakeValue(Option option, string? afterEquals, Queue<string> unread)
    {
        string value = afterEquals ?? TakeWord(option, unread);

        // The shell has cut "1, 2" or "1 , 2" into several words.
        while (unread.TryPeek(out string? next) && ContinuesList(value, next))
        {
            value += " " + unread.Dequeue();
        }

        string[] more = [.. unread.TakeWhile(word => IsNumber(word) && !Path.Exists(word))];
        if (option.HelpName == CommandLine.AxisPlaceholder && more.Length > 0)
        {
            string joined = string.Join(',', more.Prepend(value));
            throw new InputException($"the values of an axis are joined by commas, as in {option.Name} {joined}");
        }

        return value;
    }

    private static string TakeWord(Option option, Queue<string> unread)
    {
        if (!unread.TryDequeue(out string? word) || word.StartsWith("--", StringComparison.Ordinal))
        {
            throw new InputException($"{option.Name} needs a value: {option.Description}");
        }

        return word;
    }

    private static bool ContinuesList(string value, string next) =>
        !IsOption(next) && (value.EndsWith(',') || next.StartsWith(','));

    private static bool AsksToResume(string word) => word.TrimStart(Dashes) is "resume" or "continue";

    private static bool IsNumber(string word) => double.TryParse(word, CultureInfo.InvariantCulture, out _);

    /// <summary>Dashes and then a letter. A dash and then a digit is a negative number.</summary>
    private static bool IsOption(string word)
    {
        string name = word.TrimStart(Dashes);
        if (name.Length == 0 || name.Length == word.Length)
        {
            return false;
        }

        // A mathematical letter that is pasted from a paper takes two surrogate characters.
        return char.IsLetter(name[0]) || char.IsSurrogate(name[0]) || name[0] == '?';
    }

    private static Command Subcommand(RootCommand root, string word)
    {
        string[] names = [.. root.Subcommands.Select(command => command.Name)];
        string name = Spelling.Match(word, names)
            ?? throw new InputException($"{Numbers.Quote(word)} is not a command. {Spelling.Suggest(word, names)}");
        return root.Subcommands.First(command => command.Name == name);
    }

    private static Option Find(Command command, string word)
    {
        string typed = word.TrimStart(Dashes);
        if (Spelling.Match(typed, command.Keys()) is { } key)
        {
            return command.Options.First(option => option.Name == $"--{key}");
        }

        if (command is RootCommand)
        {
            throw new InputException(
                $"a command comes before {Numbers.Quote(word)}, as in: iocluster sweep --T 0.65. See iocluster --help");
        }

        string suggestion = Spelling.Suggest(typed, command.Keys(), "--");
        throw new InputException($"{Numbers.Quote(word)} is not an option of {command.Name}. {suggestion}");
    }
}
