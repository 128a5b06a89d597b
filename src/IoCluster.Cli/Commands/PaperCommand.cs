using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Reports.Paper;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster paper</c>.</summary>
internal static class PaperCommand
{
    private const string DefaultFolder = "figures";

    public static Command Create(App app) =>
        new Command("paper", "Recompute the figures and claims of arXiv:2204.14055.")
        .With(
        [
            CommandLine.Value(
                "out", "folder", $"Where the figures and {PaperReport.ClaimsFile} go [default: {DefaultFolder}]"),
            CommandLine.Json("the table of claims"),
        ])
        .WithExamples("iocluster paper --out figures")
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        string folder = request["out"]?.AsPath ?? DefaultFolder;
        IReadOnlyList<Claim> claims = PaperReport.Write(folder, Terminal.Say, app.Cancellation);
        Terminal.Print(request.Flag("json") ? Json.Text(PaperReport.TableOf(claims)) : ToText(claims));
        Terminal.Say($"Wrote {Figures.All.Count} figures and {Path.Combine(folder, PaperReport.ClaimsFile)}");
        return ExitCode.Done;
    }

    private static string ToText(IReadOnlyList<Claim> claims) =>
        Phrases.Columns([.. claims.Select(claim => new[] { claim.Verdict, claim.Statement })]);
}
