using System.CommandLine;
using IoCluster.Cli.Parsing;
using IoCluster.Cli.Serving;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster serve</c>: lets another program solve many points for the price of one start.</summary>
internal static class ServeCommand
{
    private const string EndWithInput = "end-with-input";

    public static Command Create(App app) =>
        new Command("serve", "Answer each line of JSON on standard input with one on standard output.")
            .With([CommandLine.Flag(EndWithInput, "End at once when standard input closes, as when the caller dies")])
            .WithExamples("""
                echo '{"command": "solve", "options": {"T": 0.613, "gamma": [1, 2.4]}}' | iocluster serve
                """)
            .Does(request => RunAsync(app, request));

    private static async Task<ExitCode> RunAsync(App app, Request request)
    {
        var input = new InputLines(Console.OpenStandardInput(), request.Flag(EndWithInput));
        using Stream output = Console.OpenStandardOutput();
        var server = new Server(app.Catalog, output, app.Cancellation);
        while (input.Next(app.Cancellation) is { } line)
        {
            if (server.Answer(line) is { } arguments)
            {
                return (ExitCode)await CommandLine.RunAsync(app.Commands(), arguments);
            }
        }

        return ExitCode.Done;
    }
}
