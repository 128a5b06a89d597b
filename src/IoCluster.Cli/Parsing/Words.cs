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
        if (args is [] or ["help"] or ["help", _])
        {
            return args is [_, var topic] ? Tidy(root, [topic, "--help"]) : ["--help"];
        }

        if (Array.Exists([args[0], .. args.Where(IsOption)], word => word.TrimStart(Dashes) is "resume" or "continue"))
        {
            throw new InputException(
                "a sweep is resumed by the name of its folder alone, as in: iocluster sweep runs/first");
        }

        Command command = IsOption(args[0]) ? root : Subcommand(root, args[0]);
        List<string> words = command == root ? [] : [command.Name];
        HashSet<string> seen = [];
        for (int i = words.Count; i < args.Length; i++)
        {
            if (args[i] == "--")
            {
                return [.. words, .. args[i..]];
            }

            if (!IsOption(args[i]) || args[i] is "-h" or "-?")
            {
                words.Add(args[i]);
                continue;
            }

            string[] halves = args[i].Split('=', 2);
            Option option = Find(command, halves[0]);
            if (!seen.Add(option.Name))
            {
                throw new InputException(
                    $"{option.Name} is given twice. Give it once; an axis takes a list such as 1,2,3");
            }

            words.Add(option.Name);
            if (option.Arity.MaximumNumberOfValues > 0)
            {
                words.Add(Value(option, halves.ElementAtOrDefault(1), args, ref i));
            }
            else if (halves.Length > 1)
            {
                throw new InputException($"{option.Name} takes no value");
            }
        }

        return words;
    }

    /// <summary>
    /// An option's value: what followed its =, or else the next word. It moves past the words that it takes.
    /// </summary>
    private static string Value(Option option, string? value, string[] args, ref int i)
    {
        value ??= ++i < args.Length && !args[i].StartsWith("--", StringComparison.Ordinal)
            ? args[i]
            : throw new InputException($"{option.Name} needs a value: {option.Description}");

        // The shell has cut "1, 2" or "1 , 2" into several words.
        while (i + 1 < args.Length && !IsOption(args[i + 1]) && (value.EndsWith(',') || args[i + 1].StartsWith(',')))
        {
            value += " " + args[++i];
        }

        string[] more = [.. args.Skip(i + 1).TakeWhile(word => IsNumber(word) && !Path.Exists(word))];
        if (option.HelpName == "axis" && more.Length > 0)
        {
            string joined = string.Join(',', more.Prepend(value));
            throw new InputException($"the values of an axis are joined by commas, as in {option.Name} {joined}");
        }

        return value;
    }

    private static bool IsNumber(string word) => double.TryParse(word, CultureInfo.InvariantCulture, out _);

    /// <summary>Dashes and then a letter. A dash and then a digit is a negative number.</summary>
    private static bool IsOption(string word) =>
        word.TrimStart(Dashes) is [var first, ..] rest && rest.Length < word.Length
        && (char.IsLetter(first) || char.IsSurrogate(first) || first == '?');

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
        string key = Spelling.Match(typed, command.Keys()) ?? throw new InputException(command is RootCommand
            ? $"a command comes before {Numbers.Quote(word)}, as in: iocluster sweep --T 0.65. See iocluster --help"
            : $"{Numbers.Quote(word)} is not an option of {command.Name}. " +
                Spelling.Suggest(typed, command.Keys(), "--"));
        return command.Options.First(option => option.Name == $"--{key}");
    }
}
