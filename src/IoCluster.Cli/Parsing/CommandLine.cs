using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Parsing;

/// <summary>
/// Our use of System.CommandLine. Every option is read as text into a <see cref="Request"/>, so that an option and the
/// same key in a sweep file are understood by the same code.
/// </summary>
internal static class CommandLine
{
    /// <summary>The key of a command's argument in its request. It can be no option's name.</summary>
    public const string ArgumentKey = "<argument>";

    /// <summary>What the help shows for an axis. <see cref="Words"/> knows such an option by it.</summary>
    public const string AxisPlaceholder = "axis";

    public static Option Value(string name, string placeholder, string help) =>
        new Option<string>($"--{name}") { HelpName = placeholder, Description = help };

    public static Option Flag(string name, string help) =>
        new Option<bool>($"--{name}") { Description = help, Arity = ArgumentArity.Zero };

    public static Option Json(string help) => Flag("json", $"Print {help} as JSON");

    public static Argument Argument(string name, string help, ArgumentArity? arity = null) =>
        arity?.MaximumNumberOfValues > 1
            ? new Argument<string[]>(name) { Description = help, Arity = arity.Value }
            : new Argument<string>(name) { Description = help, Arity = arity ?? ArgumentArity.ExactlyOne };

    public static Command With(this Command command, IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            command.Add(option);
        }

        return command;
    }

    /// <summary>Adds examples to the end of the command's help.</summary>
    public static T WithExamples<T>(this T command, string examples)
        where T : Command
    {
        if (command.Options.OfType<HelpOption>().FirstOrDefault() is { } builtIn)
        {
            command.Options.Remove(builtIn);
        }

        command.Add(new HelpOption { Recursive = false, Action = new HelpWithExamples(examples) });
        return command;
    }

    public static Command Does(this Command command, Func<Request, Task<ExitCode>> action)
    {
        command.SetAction(async (result, _) => (int)await action(ToRequest(result.CommandResult)));
        return command;
    }

    public static Command Does(this Command command, Func<Request, ExitCode> action) =>
        command.Does(request => Task.FromResult(action(request)));

    /// <summary>The command's one argument.</summary>
    public static Entry Argument(this Request request) =>
        request[ArgumentKey] ?? throw new InputException("an argument is missing");

    /// <summary>The arguments of a command that takes several.</summary>
    public static IEnumerable<Entry> Arguments(this Request request) =>
        request.Entries.Where(entry => entry.Key == ArgumentKey);

    /// <summary>The first of these options that is given, if any is.</summary>
    public static Entry? FirstOf(this Request request, params string[] keys) =>
        keys.Select(key => request[key]).FirstOrDefault(entry => entry is not null);

    /// <summary>The long names of a command's options, without their dashes.</summary>
    public static string[] Keys(this Command command) => [.. command.Options.Select(option => option.Name[2..])];

    public static Task<int> RunAsync(RootCommand root, string[] args)
    {
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult result = root.Parse(Words.Tidy(root, args), configuration);
        if (result.Errors.Count > 0)
        {
            string help = result.CommandResult.Command == root
                ? "iocluster --help"
                : $"iocluster {result.CommandResult.Command.Name} --help";
            throw new InputException($"{result.Errors[0].Message} See {help}");
        }

        return result.InvokeAsync(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
    }

    private static Request ToRequest(CommandResult command) => new(command.Children.SelectMany(EntriesOf));

    private static IEnumerable<Entry> EntriesOf(SymbolResult typed)
    {
        if (typed is ArgumentResult argument)
        {
            return argument.Tokens.Select(token => new Entry(ArgumentKey, token.Value, argument.Argument.Name));
        }

        if (typed is OptionResult { Implicit: false } option)
        {
            // A flag has no value, and is read as a sweep file would spell it.
            string text = option.Tokens.Count == 1 ? option.Tokens[0].Value : "true";
            return [new Entry(option.Option.Name[2..], text, option.Option.Name)];
        }

        return [];
    }

    private sealed class HelpWithExamples(string examples) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = new HelpAction().Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {examples.ReplaceLineEndings("\n  ")}");
            return code;
        }
    }
}
