using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Paper;

/// <summary>Recomputes the paper: a folder with claims.md, and each figure as PNG, SVG, PDF and CSV.</summary>
internal static class PaperReport
{
    public const string ClaimsFile = "claims.md";

    /// <summary>The first line of claims.md, by which a folder is known to be one of these.</summary>
    private const string Heading = "# The claims of arXiv:2204.14055, recomputed by iocluster";

    /// <summary>Where claims.md lacks this line, a PDF is the user's own conversion of a figure.</summary>
    private const string FormatsLine = "Each is also there as SVG and PDF, and its numbers as CSV.";

    private static readonly string[] Endings = [".png", ".svg", ".pdf", ".csv"];

    /// <summary>Refuses a folder in which someone else's file would be overwritten.</summary>
    public static string Check(string folder)
    {
        if (File.Exists(folder))
        {
            throw new InputException($"{folder} is a file, not a folder");
        }

        string claims = Path.Combine(folder, ClaimsFile);
        string[] lines = File.Exists(claims) ? File.ReadAllLines(claims) : [];
        bool isOurFolder = lines.FirstOrDefault() == Heading;
        bool hasOurPdfs = lines.Contains(FormatsLine);
        bool IsOurs(string file) => isOurFolder && (hasOurPdfs || Path.GetExtension(file) != ".pdf");
        IEnumerable<string> files =
            from figure in Figures.All
            from ending in Endings
            select Path.Combine(folder, figure.Name + ending);
        string? taken = files.Prepend(claims).FirstOrDefault(file => Path.Exists(file) && !IsOurs(file));
        if (taken is not null)
        {
            throw new InputException(
                $"{taken} is not from iocluster paper and would be overwritten: choose another folder");
        }

        return folder;
    }

    public static IReadOnlyList<Claim> Write(string folder, Action<string> say, CancellationToken cancellation)
    {
        Directory.CreateDirectory(Check(folder));
        var data = new PSpinData(cancellation);
        say("Checking the claims");
        List<Claim> claims = [];
        Action pulse = cancellation.ThrowIfCancellationRequested;
        foreach (Claim claim in BarrierClaims.All(pulse).Concat(PSpinClaims.All(data)).Concat(QuenchClaims.All(pulse)))
        {
            cancellation.ThrowIfCancellationRequested();
            claims.Add(claim);
        }

        AtomicFile.WriteText(Path.Combine(folder, ClaimsFile), Markdown(claims));
        say("Drawing the figures");
        foreach ((string name, Func<PSpinData, Figure> compute) in Figures.All)
        {
            cancellation.ThrowIfCancellationRequested();
            Figure figure = compute(data);
            string path = Path.Combine(folder, name);
            TableFile.Save(figure.Data, $"{path}.csv");
            PlotFile.Save(figure.Chart, $"{path}.png");
            PlotFile.Save(figure.Chart, $"{path}.svg");
            PlotFile.Save(figure.Chart, $"{path}.pdf");
        }

        return claims;
    }

    public static Table TableOf(IEnumerable<Claim> claims) => new(
        [
            Field.Text("claim"), Field.Text("statement"), Field.Text("paper"), Field.Text("ours"), Field.Text("test"),
            new("measured"), new("limit"), Field.Text("verdict"),
        ],
        claims.Select(c =>
            new Cell[] { c.Name, c.Statement, c.Paper, c.Ours, c.Test, c.Measured, c.Limit, c.Verdict }));

    private static string TableLine(Claim claim)
    {
        string test = $"{claim.Test}: {Claim.Text(claim.Measured, 2)} (limit {Claim.Text(claim.Limit, 2)})";
        return $"| {claim.Statement} | {claim.Paper} | {claim.Ours} | {test} | **{claim.Verdict}** |";
    }

    private static string Markdown(List<Claim> claims) => string.Join('\n',
    [
        Heading,
        "",
        "Ghimenti and van Wijland, *Accelerating, to some extent, the p-spin dynamics*.",
        "The barrier is x⁴/4 − x²/2, and p is 3 unless a line says otherwise.",
        $"A claim holds if its test is within the limit: {claims.Count(c => c.Holds)} of {claims.Count} do.",
        "",
        "| Claim | The paper | Here | Test | Verdict |",
        "|---|---|---|---|---|",
        .. claims.Select(TableLine),
        "",
        "## Figures",
        "",
        FormatsLine,
        "",
        .. Figures.All.Select(figure => $"![{figure.Name}]({figure.Name}.png)"),
        "",
    ]);
}
